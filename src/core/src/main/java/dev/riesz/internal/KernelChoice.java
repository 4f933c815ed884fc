package dev.riesz.internal;

import static dev.riesz.internal.Checks.format;

import java.util.Objects;
import java.util.concurrent.Callable;

/**
 * Chooses between the Java and the native {@link Kernels} by the size of a matrix. Native code is
 * loaded only when a size first calls for it, and Java stands in if it cannot be loaded.
 */
public final class KernelChoice {
  /** Set to {@code java} or {@code native} to use those kernels at every size. */
  private static final String PROPERTY = "riesz.kernels";

  /**
   * On a matrix whose smaller side is below this, the Java kernels are preferred: native code loses
   * on thin matrices.
   */
  private static final int MIN_NATIVE_SIDE = 128;

  /**
   * The least work m·n·min(m, n) for native code, since less cannot repay the time that it takes to
   * load.
   */
  private static final long MIN_NATIVE_WORK = 200_000_000L;

  private static final Kernels JAVA = new JavaKernels();

  private KernelChoice() {}

  /** The kernels for a matrix of this shape. */
  public static Kernels forSize(int rows, int columns) {
    String mode = System.getProperty(PROPERTY, "auto");
    long side = Math.min(rows, columns);
    boolean large = side >= MIN_NATIVE_SIDE && side * rows * columns >= MIN_NATIVE_WORK;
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

  /** The kernels to use where native ones are wanted, and a sentence on how the loading went. */
  record Loaded(Kernels kernels, String status) {}

  /** Calls the provider, and falls back on the Java kernels if it fails. */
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

  /** Defers the loading until first use, since the JVM initialises a nested class only then. */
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
