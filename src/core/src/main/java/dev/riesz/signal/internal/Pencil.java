package dev.riesz.signal.internal;

import dev.riesz.internal.Lazy;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factorisation;
import dev.riesz.internal.factor.Factoriser;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/** The matrices sE − A of a system, with their solves and their eigenvalues. */
public final class Pencil {
  /** Up to so many states, all poles are computed where that decides stability or a quadrature. */
  public static final int MOST_DENSE = 1000;

  public final Sparse a;
  public final Sparse e;
  private final Factoriser factoriser = new Factoriser();
  private final Lazy<Factorisation> mass;
  private final Lazy<List<Complex>> poles = new Lazy<>(this::eigenvalues);
  private final Lazy<Hessenberg> dense = new Lazy<>(() -> new Hessenberg(explicit()));

  public Pencil(Sparse a, Sparse e) {
    this.a = a;
    this.e = e;
    this.mass = new Lazy<>(() -> new Factoriser().regular(e, null));
  }

  public boolean hasRegularMass() {
    return mass.orNull() != null;
  }

  private double[][] explicit() {
    return Vectors.transpose(
        Stream.of(a.toColumns()).map(mass.get()::solve).toArray(double[][]::new), a.rows);
  }

  /** E⁻¹b. */
  public double[] divide(double[] b) {
    return mass.get().solve(b);
  }

  /** The map from b to the real and imaginary parts of (sE − A)⁻¹b in turn, or null at a pole. */
  public @Nullable UnaryOperator<double[]> resolvent(Complex s) {
    int n = a.rows;
    if (n > 60 && a.size() + e.size() > 0.1 * n * n) {
      UnaryOperator<double[]> solve = dense.get().resolvent(s);
      return b -> solve.apply(divide(b));
    }
    Sparse
        turn =
            new Sparse(
                2,
                new int[] {0, 2, 4},
                new int[] {0, 1, 0, 1},
                new double[] {s.getReal(), -s.getImaginary(), s.getImaginary(), s.getReal()}),
        plain = new Sparse(2, turn.starts, turn.indices, new double[] {-1, 0, 0, -1});
    Sparse matrix =
        SparseAlgebra.sum(SparseAlgebra.kronecker(e, turn), SparseAlgebra.kronecker(a, plain));
    Factorisation factor = factoriser.paired(matrix);
    return factor == null
        ? null
        : b -> {
          double[] given = Vectors.tabulate(2 * n, k -> k % 2 == 0 ? b[k / 2] : 0),
              x = factor.solve(given),
              rest = matrix.times(x);
          return Vectors.combine(
              1, x, 1, factor.solve(Vectors.combine(1, given, -1, rest, rest)), x);
        };
  }

  /** All poles, slowest first, in O(n³). */
  public List<Complex> poles() {
    return poles.get();
  }

  private List<Complex> eigenvalues() {
    return Hessenberg.eigenvalues(explicit()).stream()
        .sorted(Comparator.comparingDouble(Complex::abs))
        .toList();
  }

  /** Whether E is positive definite and A + Aᵀ negative definite, which proves stability. */
  public boolean dissipates() {
    Sparse none = Sparse.zero(0, a.rows);
    Factoriser own = new Factoriser();
    return isSymmetric(e)
        && own.cholesky(none, e) != null
        && own.cholesky(none, SparseAlgebra.sum(a, a.transpose()).times(-1)) != null
        && own.regular(a, null) != null;
  }

  /** With {@link #dissipates}, this makes all poles real. */
  public static boolean isSymmetric(Sparse m) {
    return Vectors.maxAbs(SparseAlgebra.sum(m, m.transpose().times(-1)).values)
        <= 1e-12 * Vectors.maxAbs(m.values);
  }

  /** About the least and the largest size of a pole, by the power method; null if A is singular. */
  public double @Nullable [] range() {
    Factorisation stiffness = new Factoriser().regular(a, null);
    return stiffness == null
        ? null
        : new double[] {
          1 / radius(x -> stiffness.solve(e.times(x))), radius(x -> divide(a.times(x)))
        };
  }

  private double radius(UnaryOperator<double[]> map) {
    double[] x = new SplittableRandom(1).doubles(a.rows, -1, 1).toArray();
    double sum = 0;
    for (int pass = 0; pass < 30; pass++) {
      x = map.apply(Vectors.times(1 / Vectors.norm(x), x));
      sum += pass < 10 ? 0 : Math.log(Vectors.norm(x)) / 20;
    }
    return Math.exp(sum);
  }

  public boolean knowsPoles() {
    return poles.isKnown();
  }
}
