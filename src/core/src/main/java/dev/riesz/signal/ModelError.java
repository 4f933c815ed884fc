package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Polynomials;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;

/**
 * The map from a model's free coefficients to its signal minus a system's, in L²(0, ∞). Any solver
 * minimises it, from {@link #start()}.
 *
 * <p>The model has the degrees of the start. By default the denominator's leading coefficient is
 * held, since one must be. The unknowns are the other coefficients, the numerator's first, in
 * descending powers. The map is defined at stable models that the grid resolves to 10⁻⁸.
 */
public final class ModelError implements FrechetDifferentiable<double[], double[]> {
  private static final double LEAST_ACCURACY = 1e-8;

  private final TransferFunction system;
  private final Response response;
  private final FreeCoefficients structure;
  private final SignalSpace space;
  private final double[] target;

  private ModelError(
      TransferFunction system, Response response, FreeCoefficients structure, SignalSpace space) {
    this.system = system;
    this.response = response;
    this.structure = structure;
    this.space = space;
    this.target = space.signal(response.of(system));
  }

  /**
   * Returns the error of models shaped like {@code start}, on a grid chosen from the poles of both.
   *
   * @throws IllegalArgumentException if either is unstable, or has no such response in L²
   */
  public static ModelError of(TransferFunction system, TransferFunction start, Response response) {
    response.transform(system, "the system");
    response.transform(start, "the start");
    require(start.order() > 0, "the start must have a pole, but is the constant %s", start);
    return new ModelError(system, response, FreeCoefficients.of(start), gridFor(system, start));
  }

  /** A grid with room for the model's poles to move. */
  private static SignalSpace gridFor(TransferFunction system, TransferFunction model) {
    SignalSpace tight = SignalSpace.forPoles(1e-14, system, model);
    return SignalSpace.of(
        tight.alpha(), Math.max(tight.size(), Math.min(Math.max(1024, 2 * tight.size()), 1 << 16)));
  }

  /** Whether the grid holds the model at x to full accuracy. */
  boolean resolves(double[] x) {
    return space.resolves(model(x), 1e-12);
  }

  /** The same error from x, on a grid chosen for the model there; empty if that is above a size. */
  Optional<ModelError> regridded(double[] x, int mostSize) {
    return SignalSpace.sizeForPoles(1e-14, system, model(x)) > mostSize
        ? Optional.empty()
        : Optional.of(
            new ModelError(system, response, structure.startingAt(x), gridFor(system, model(x))));
  }

  /** Holds the start's numerator and frees the whole denominator, as Stepan does. */
  public ModelError withFixedNumerator() {
    return new ModelError(system, response, structure.withFixedNumerator(), space);
  }

  /** Ties one coefficient so that every model has the system's gain. */
  public ModelError withMatchedGain() {
    return new ModelError(system, response, structure.withGain(system.gain()), space);
  }

  /** Returns the free coefficients of the start. */
  public double[] start() {
    return structure.start();
  }

  /** Returns the model with these free coefficients. */
  public TransferFunction model(double[] x) {
    return structure.model(x);
  }

  /** Returns the system's signal. */
  public double[] target() {
    return target.clone();
  }

  @Override
  public EuclideanSpace domain() {
    return structure.domain();
  }

  @Override
  public SignalSpace codomain() {
    return space;
  }

  @Override
  public boolean isDefinedAt(double[] x) {
    return Polynomials.isHurwitz(structure.denominator(x))
        && space.resolves(model(x), LEAST_ACCURACY);
  }

  @Override
  public double[] apply(double[] x) {
    return space.subtract(space.signal(response.transform(model(x), "the model")), target);
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] x) {
    TransferFunction model = model(x);
    CayleyGrid grid = space.grid;
    double[] bottom = structure.denominator(x);
    int order = bottom.length - 1;
    Complex[] values = new Complex[space.dimension()];
    Complex[] divisors = new Complex[space.dimension()];
    Arrays.setAll(values, j -> model.at(grid.point(j)));
    Arrays.setAll(divisors, j -> Polynomials.evaluate(bottom, order, grid.point(j)));
    double[][] columns = new double[x.length][];
    Parallel.each(
        x.length,
        100L * x.length * space.dimension(),
        k -> {
          // Changes dM and dN of the two polynomials change G = M/N by (dM − G·dN)/N.
          double[] dM = structure.numeratorChange(k);
          double[] dN = structure.denominatorChange(k);
          double dGain = (dM[dM.length - 1] - model.gain() * dN[order]) / bottom[order];
          columns[k] =
              grid.signal(
                  j -> {
                    Complex s = grid.point(j);
                    Complex change =
                        Polynomials.evaluate(dM, order, s)
                            .subtract(values[j].multiply(Polynomials.evaluate(dN, order, s)))
                            .divide(divisors[j]);
                    return response == Response.IMPULSE
                        ? change
                        : change.negate().add(dGain).divide(s);
                  });
        });
    return LinearOperator.ofMatrix(domain(), space, Matrix.ofColumns(columns));
  }
}
