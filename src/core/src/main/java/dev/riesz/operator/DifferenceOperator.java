package dev.riesz.operator;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Sparse;
import dev.riesz.operator.internal.Assembled;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.ArraySpace;
import java.util.List;

/**
 * The linear part of a difference formula, and the formula itself with the data of its ends.
 *
 * <p>The weights of a row sum to 0 only before rounding. A plain product with the matrix is
 * therefore off by ε|u|/h² in a second derivative, which on a fine mesh acts as a source term. Here
 * each weight multiplies the difference between a neighbour and the node, so the level of u drops
 * out exactly. The matrix serves for factorisations and for the adjoint.
 */
final class DifferenceOperator implements LinearOperator<double[], double[]>, Assembled {
  /** The term of a row that holds the value, or the slope, given at an end. */
  record End(int row, double weight, double data, boolean isSlope) {}

  private final ArraySpace space;
  private final SparseOperator<double[], double[]> matrix;
  private final List<End> ends;

  /**
   * Makes the operator from its matrix and its boundary terms. In each row, the entries and the
   * weights of any Dirichlet values must sum to 0 up to rounding, as they do for a derivative.
   */
  DifferenceOperator(ArraySpace space, Sparse entries, List<End> ends) {
    this.space = space;
    this.matrix = new SparseOperator<>(space, space, entries);
    this.ends = List.copyOf(ends);
  }

  /** The affine map that holds the data of the ends, and has this operator as its derivative. */
  FrechetDifferentiable<double[], double[]> withData() {
    return FrechetDifferentiable.of(
        space, space, u -> evaluate(u, /* withData= */ true, space.zero()), u -> this);
  }

  @Override
  public ArraySpace domain() {
    return space;
  }

  @Override
  public ArraySpace codomain() {
    return space;
  }

  @Override
  public Sparse entries() {
    return matrix.entries();
  }

  @Override
  public double[] apply(double[] u) {
    return evaluate(u, /* withData= */ false, space.zero());
  }

  @Override
  public double[] applyInto(double[] u, double[] target) {
    return u == target
        ? apply(u)
        : evaluate(u, /* withData= */ false, space.requireMember(target, "the target"));
  }

  @Override
  public double[] applyAdjoint(double[] v) {
    return matrix.applyAdjoint(v);
  }

  @Override
  public double[] applyAdjointInto(double[] v, double[] target) {
    return matrix.applyAdjointInto(v, target);
  }

  private double[] evaluate(double[] u, boolean withData, double[] result) {
    space.requireMember(u, "the argument");
    Sparse a = entries();
    Parallel.ranges(
        a.rows,
        a.size(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            result[i] = weightedDifferences(a, i, u);
          }
        });
    for (End end : ends) {
      double data = withData ? end.data() : 0;
      result[end.row()] += end.weight() * (end.isSlope() ? data : data - u[end.row()]);
    }
    return result;
  }

  /** Σⱼ aᵢⱼ(uⱼ − uᵢ), to which the rounded diagonal entry adds nothing. */
  private static double weightedDifferences(Sparse a, int i, double[] u) {
    double centre = u[i], sum = 0;
    for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
      sum += a.values[k] * (u[a.indices[k]] - centre);
    }
    return sum;
  }
}
