package dev.riesz.internal;

import static dev.riesz.internal.Checks.format;

import java.util.Objects;
import java.util.concurrent.Callable;

/** Picks the kernels for a size. Native code is loaded only when a size first calls for it. */
public final class KernelChoice {
  /** Set to {@code java} or {@code native} to use those kernels at every size. */
  private static final String PROPERTY = "riesz.kernels";

  private static final Kernels JAVA = new JavaKernels();

  private KernelChoice() {}

  /**
   * Native code loses on thin matrices, and on small ones cannot repay the time it takes to load.
   */
  public static Kernels forSize(int rows, int columns) {
    String mode = System.getProperty(PROPERTY, "auto");
    long side = Math.min(rows, columns);
    boolean large = side >= 128 && side * rows * columns >= 200_000_000L;
    return switch (mode) {
      case "java" -> JAVA;
      case "native" -> Native.LOADED.kernels();
      case "auto" -> large ? Native.LOADED.kernels() : JAVA;
      default ->
          throw new IllegalArgumentException(
              format("the property %s must be auto, java or native, but is '%s'", PROPERTY, mode));
    };
  }

  /** Whether native kernels are available and, if not, why. */
  public static String nativeStatus() {
    return Native.LOADED.status();
  }

  record Loaded(Kernels kernels, String status) {}

  static Loaded load(Callable<Kernels> provider) {
    try {
      Kernels kernels = provider.call();
      return new Loaded(kernels, kernels.name() + " is loaded");
    } catch (ClassNotFoundException e) {
      return new Loaded(JAVA, "riesz-openblas is not on the class path or the module path");
    } catch (Exception | LinkageError e) {
      return new Loaded(
          JAVA, "the native library did not load: " + Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  private static final class Native {
    static final Loaded LOADED =
        load(
            () ->
                Class.forName(
                        "dev.riesz.openblas.OpenBlasKernels", true, NativeClassLoader.forKernels())
                    .asSubclass(Kernels.class)
                    .getConstructor()
                    .newInstance());
  }
}
