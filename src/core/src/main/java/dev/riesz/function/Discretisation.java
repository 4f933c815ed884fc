package dev.riesz.function;

import static dev.riesz.internal.Checks.require;

import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.collocation.Collocation;
import dev.riesz.function.internal.collocation.Layout;
import dev.riesz.internal.Sparse;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;

/**
 * A {@link FunctionEquation} on one mesh, as an ordinary map whose derivative is sparse where the
 * equation is local. Immutable.
 *
 * <p>A vector holds each function's Legendre coefficients, piece after piece, and then the numbers.
 * Its norm is exactly that of L². The equations hold at 16 Gauss nodes in each piece.
 */
public final class Discretisation {
  private final Approximation start;
  private final Layout layout;

  Discretisation(Approximation start) {
    this.start = start;
    this.layout = start.layout;
  }

  /** Returns the map, which has as many equations as unknowns. */
  public FrechetDifferentiable<double[], double[]> map() {
    layout.description.requireDetermined(0);
    return Collocation.of(start);
  }

  /** Returns the equation's start as a vector. */
  public double[] start() {
    return start.vector.clone();
  }

  /**
   * Returns the map G(u, p) in which the last of the unknown numbers are parameters p, which need
   * no conditions: the form that {@link dev.riesz.solve.Continuation} and {@link
   * dev.riesz.solve.ImplicitMap} take. The vector u is a whole one without those last entries.
   */
  public FrechetDifferentiable<Pair<double[], double[]>, double[]> mapWithParameters(int count) {
    int numbers = layout.unknownCount() - layout.functionCount(), size = layout.size();
    require(
        count >= 1 && count <= numbers,
        "%d of the %d numbers cannot be parameters",
        count,
        numbers);
    layout.description.requireDetermined(count);
    Collocation whole = Collocation.of(start);
    WeightedSpace states = WeightedSpace.of(Arrays.copyOf(layout.weights(u -> 1), size - count));
    return whole.compose(
        new SparseOperator<>(
            new ProductSpace<>(states, EuclideanSpace.of(count)),
            whole.domain(),
            Sparse.identity(size)));
  }

  /** Returns the start without its last entries, as {@link #mapWithParameters} needs it. */
  public double[] startWithoutParameters(int count) {
    return Arrays.copyOf(start.vector, layout.size() - count);
  }

  /** Returns a function or a derivative from a vector, which may lack the parameters. */
  public PiecewisePolynomial function(double[] vector, Unknown function) {
    require(function.isFunction(), "%s is a number, not a function", function);
    int least = layout.offset(layout.functionCount() - 1, layout.mesh.pieces());
    require(
        vector.length >= least && vector.length <= layout.size(),
        "the vector has length %d, but this mesh has %d unknowns",
        vector.length,
        layout.size());
    PiecewisePolynomial result =
        new Approximation(layout, Arrays.copyOf(vector, layout.size()))
            .function(layout.description.indexOf(function));
    for (int d = 0; d < function.primes(); d++) {
      result = result.derivative();
    }
    return result;
  }

  /** Returns an unknown number from a vector. */
  public double number(double[] vector, Unknown number) {
    require(!number.isFunction(), "%s is a function, not a number", number);
    int position = layout.offset(layout.description.indexOf(number), 0);
    require(position < vector.length, "the vector is too short to hold %s", number);
    return vector[position];
  }
}
