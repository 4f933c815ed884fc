package dev.riesz.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.linear.DenseKernels;
import org.junit.jupiter.api.Test;

class KernelChoiceTest {
  @Test
  void javaRunsWhereThereIsNoNativeModule() {
    assertThat(DenseKernels.nameFor(2000, 500)).isEqualTo("Java");
    assertThat(DenseKernels.nativeStatus()).contains("not on the class path");
  }

  @Test
  void javaRunsWhereTheNativeLibraryCannotLoad() {
    var loaded =
        KernelChoice.load(
            () -> {
              throw new java.lang.reflect.InvocationTargetException(
                  new UnsatisfiedLinkError("no jniopenblas"));
            });
    assertThat(loaded.kernels().name()).isEqualTo("Java");
    assertThat(loaded.status()).contains("no jniopenblas");
  }
}
