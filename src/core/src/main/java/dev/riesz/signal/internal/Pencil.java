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

/**
 * The matrix pencil sE − A of a state-space system E·x′ = Ax + Bu. It solves with sE − A for the
 * frequency response, and gives the poles, which are its eigenvalues. For systems too large for
 * that, it estimates their range and offers a sufficient test of stability. E is called the mass
 * matrix.
 */
public final class Pencil {
  /**
   * The most states for which all poles are computed, in O(n³), to decide stability and to choose a
   * quadrature.
   */
  public static final int MOST_DENSE = 1000;

  /**
   * Up to this many states the sparse solver is used whatever the density, as it is cheap anyway.
   */
  private static final int MOST_ALWAYS_SPARSE = 60;

  /**
   * If A and E together have more than this share of n² entries, their factors are taken to be
   * dense. One Hessenberg reduction is then cheaper than a factorisation at each frequency.
   */
  private static final double DENSE_SHARE = 0.1;

  /** The asymmetry, relative to the largest entry, that is put down to rounding in assembly. */
  private static final double SYMMETRY_TOLERANCE = 1e-12;

  /** The steps of the power method that are discarded while the dominant eigenvectors emerge. */
  private static final int WARM_UP_STEPS = 10;

  /**
   * The further steps over which the growth is averaged, since it oscillates for a complex pair. A
   * rough estimate suffices, because it only selects the decades of a quadrature.
   */
  private static final int AVERAGED_STEPS = 20;

  public final Sparse a;
  public final Sparse e;
  private final Factoriser factoriser = new Factoriser();
  private final Lazy<Factorisation> mass;
  private final Lazy<List<Complex>> poles = new Lazy<>(this::eigenvalues);
  private final Lazy<Hessenberg> dense = new Lazy<>(() -> new Hessenberg(explicitMatrix()));

  public Pencil(Sparse a, Sparse e) {
    this.a = a;
    this.e = e;
    // In each call of regular, null lets it infer the magnitudes of the unknowns.
    this.mass = new Lazy<>(() -> new Factoriser().regular(e, null));
  }

  public boolean hasRegularMass() {
    return mass.orNull() != null;
  }

  /** Returns the rows of E⁻¹A, the matrix of the explicit system. */
  private double[][] explicitMatrix() {
    return Vectors.transpose(
        Stream.of(a.toColumns()).map(mass.get()::solve).toArray(double[][]::new), a.rows);
  }

  /** E⁻¹b. */
  public double[] solveMass(double[] b) {
    return mass.get().solve(b);
  }

  /**
   * Factors sE − A, and returns the map from a real b to (sE − A)⁻¹b. In the result, the real and
   * imaginary parts of each component are adjacent. Returns null if the sparse factorisation fails,
   * because s is a pole or the factor is too large.
   */
  public @Nullable UnaryOperator<double[]> resolvent(Complex s) {
    int n = a.rows;
    if (n > MOST_ALWAYS_SPARSE && a.size() + e.size() > DENSE_SHARE * n * n) {
      UnaryOperator<double[]> solve = dense.get().resolvent(s);
      return b -> solve.apply(solveMass(b));
    }
    // The complex system is solved as a real one of twice the size, in which each entry x + iy
    // becomes the block [[x, −y], [y, x]].
    Sparse
        timesS =
            new Sparse(
                2,
                new int[] {0, 2, 4},
                new int[] {0, 1, 0, 1},
                new double[] {s.getReal(), -s.getImaginary(), s.getImaginary(), s.getReal()}),
        minusIdentity = new Sparse(2, timesS.starts, timesS.indices, new double[] {-1, 0, 0, -1});
    Sparse matrix =
        SparseAlgebra.sum(
            SparseAlgebra.kronecker(e, timesS), SparseAlgebra.kronecker(a, minusIdentity));
    Factorisation factor = factoriser.paired(matrix);
    return factor == null
        ? null
        : b ->
            solveAndRefine(matrix, factor, Vectors.tabulate(2 * n, k -> k % 2 == 0 ? b[k / 2] : 0));
  }

  /** Solves with one step of iterative refinement. */
  private static double[] solveAndRefine(Sparse matrix, Factorisation factor, double[] b) {
    double[] x = factor.solve(b), image = matrix.times(x);
    double[] residual = Vectors.combine(1, b, -1, image, image);
    return Vectors.combine(1, x, 1, factor.solve(residual), x);
  }

  /** All poles, slowest first, in O(n³). */
  public List<Complex> poles() {
    return poles.get();
  }

  private List<Complex> eigenvalues() {
    return Hessenberg.eigenvalues(explicitMatrix()).stream()
        .sorted(Comparator.comparingDouble(Complex::abs))
        .toList();
  }

  /**
   * Returns whether E is symmetric positive definite and A + Aᵀ is negative definite. Then xᵀEx is
   * a Lyapunov function, which proves stability without the poles.
   */
  public boolean dissipates() {
    Sparse none = Sparse.zero(0, a.rows);
    Factoriser own = new Factoriser();
    return isSymmetric(e)
        && own.cholesky(none, e) != null
        && own.cholesky(none, SparseAlgebra.sum(a, a.transpose()).times(-1)) != null
        && own.regular(a, null) != null;
  }

  /**
   * Returns whether a matrix is symmetric to rounding. If A is, and the system {@link #dissipates},
   * all poles are real.
   */
  public static boolean isSymmetric(Sparse m) {
    return Vectors.maxAbs(SparseAlgebra.sum(m, m.transpose().times(-1)).values)
        <= SYMMETRY_TOLERANCE * Vectors.maxAbs(m.values);
  }

  /**
   * Estimates the least and the largest modulus of a pole, by the power method on A⁻¹E and E⁻¹A.
   * Returns null if A is singular.
   */
  public double @Nullable [] poleRange() {
    Factorisation stiffness = new Factoriser().regular(a, null);
    return stiffness == null
        ? null
        : new double[] {
          1 / spectralRadius(x -> stiffness.solve(e.times(x))),
          spectralRadius(x -> solveMass(a.times(x)))
        };
  }

  private double spectralRadius(UnaryOperator<double[]> map) {
    double[] x = new SplittableRandom(1).doubles(a.rows, -1, 1).toArray();
    double sum = 0;
    for (int pass = 0; pass < WARM_UP_STEPS + AVERAGED_STEPS; pass++) {
      x = map.apply(Vectors.times(1 / Vectors.norm(x), x));
      sum += pass < WARM_UP_STEPS ? 0 : Math.log(Vectors.norm(x)) / AVERAGED_STEPS;
    }
    return Math.exp(sum);
  }

  /**
   * Returns whether the poles have been computed already, so that asking for them costs nothing.
   */
  public boolean knowsPoles() {
    return poles.isKnown();
  }
}
