package dev.riesz.space;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.space.internal.ArrayView;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/** Complex vectors as a real space. */
public final class ComplexSpace {
  private ComplexSpace() {}

  /**
   * Returns ℂⁿ with (x, y) = Re Σ conj(xᵢ)yᵢ. Its 2n components are the real and the imaginary part
   * of each entry in turn. The adjoint of a complex matrix is then its conjugate transpose.
   */
  public static HilbertSpace<Complex[]> of(int n) {
    return new ArrayView<>(
        "ComplexSpace(" + n + ")",
        EuclideanSpace.of(2 * Checks.atLeast(n, 1, "the dimension")),
        z ->
            Vectors.tabulate(
                2 * z.length, k -> k % 2 == 0 ? z[k / 2].getReal() : z[k / 2].getImaginary()),
        x ->
            IntStream.range(0, n)
                .mapToObj(k -> new Complex(x[2 * k], x[2 * k + 1]))
                .toArray(Complex[]::new));
  }
}
