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
 * fixed, since scaling all coefficients together would not change the model. The unknowns are the
 * other coefficients, the numerator's first, in descending powers. The map is defined at stable
 * models that the grid resolves to 10⁻⁸.
 */
public final class ModelError implements FrechetDifferentiable<double[], double[]> {
  /**
   * A rough count of the multiply-adds for one entry of the derivative. It decides only whether the
   * work runs in parallel.
   */
  private static final long WORK_PER_SAMPLE = 100;

  /** The map is undefined at a model that the grid resolves less accurately than this. */
  private static final double LEAST_ACCURACY = 1e-8;

  /** A grid that resolves the model less accurately than this should be chosen again. */
  private static final double FULL_ACCURACY = 1e-12;

  /**
   * The accuracy for which a grid is chosen. It is finer than {@link #FULL_ACCURACY}, so that a
   * small move of the poles does not call for another grid.
   */
  private static final double GRID_ACCURACY = 1e-14;

  /** The fewest frequencies. A small grid is cheap, so it may as well leave the poles much room. */
  private static final int LEAST_GRID = 1024;

  /**
   * A grid is doubled to leave the poles room, but not beyond this size, as that would be costly.
   */
  private static final int MOST_PADDED_GRID = 1 << 16;

  private final TransferFunction system;
  private final Response response;
  private final FreeCoefficients coefficients;
  private final SignalSpace space;
  private final double[] target;

  private ModelError(
      TransferFunction system,
      Response response,
      FreeCoefficients coefficients,
      SignalSpace space) {
    this.system = system;
    this.response = response;
    this.coefficients = coefficients;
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
    SignalSpace tight = SignalSpace.forPoles(GRID_ACCURACY, system, model);
    int padded = Math.min(Math.max(LEAST_GRID, 2 * tight.size()), MOST_PADDED_GRID);
    return SignalSpace.of(tight.alpha(), Math.max(tight.size(), padded));
  }

  /** Whether the grid resolves the model at x to full accuracy. */
  boolean resolves(double[] x) {
    return space.resolves(model(x), FULL_ACCURACY);
  }

  /**
   * Returns the same error with x as its start, on a grid chosen for the model at x. It is empty if
   * that needs more than {@code mostSize} frequencies.
   */
  Optional<ModelError> regridded(double[] x, int mostSize) {
    return SignalSpace.sizeForPoles(GRID_ACCURACY, system, model(x)) > mostSize
        ? Optional.empty()
        : Optional.of(
            new ModelError(
                system, response, coefficients.startingAt(x), gridFor(system, model(x))));
  }

  /** Holds the start's numerator and frees the whole denominator, as Stepan does. */
  public ModelError withFixedNumerator() {
    return new ModelError(system, response, coefficients.withFixedNumerator(), space);
  }

  /** Ties one coefficient so that every model has the system's gain. */
  public ModelError withMatchedGain() {
    return new ModelError(system, response, coefficients.withGain(system.gain()), space);
  }

  /** Returns the free coefficients of the start. */
  public double[] start() {
    return coefficients.start();
  }

  /** Returns the model with these free coefficients. */
  public TransferFunction model(double[] x) {
    return coefficients.model(x);
  }

  /** Returns the system's signal. */
  public double[] target() {
    return target.clone();
  }

  @Override
  public EuclideanSpace domain() {
    return coefficients.domain();
  }

  @Override
  public SignalSpace codomain() {
    return space;
  }

  @Override
  public boolean isDefinedAt(double[] x) {
    return Polynomials.isHurwitz(coefficients.denominator(x))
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
    double[] bottom = coefficients.denominator(x);
    int order = bottom.length - 1;
    Complex[] values = new Complex[space.dimension()];
    Complex[] divisors = new Complex[space.dimension()];
    Arrays.setAll(values, j -> model.at(grid.point(j)));
    Arrays.setAll(divisors, j -> Polynomials.evaluate(bottom, order, grid.point(j)));
    double[][] columns = new double[x.length][];
    Parallel.each(
        x.length,
        WORK_PER_SAMPLE * x.length * space.dimension(),
        k -> {
          // Changes dM and dN of the two polynomials change G = M/N by (dM − G·dN)/N.
          double[] dM = coefficients.numeratorChange(k);
          double[] dN = coefficients.denominatorChange(k);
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
