package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * The map from a model's poles and input directions to its response minus a system's, in H₂. Any
 * solver minimises it, from {@link #start()}. Each model has the best C for its A and B, and the
 * system's D. The map is defined at the stable models that the space resolves.
 */
public final class H2Error implements FrechetDifferentiable<double[], double[]> {
  /** The map is undefined beyond this size of an unknown, so that squares cannot overflow. */
  private static final double LARGEST_UNKNOWN = 1e100;

  private final H2Space space;
  private final StateSpace system;
  private final double[] target;
  private final ModalForm form;

  private H2Error(H2Space space, StateSpace system, double[] target, List<Mode> modes) {
    this.space = space;
    this.system = system;
    this.target = target;
    this.form = new ModalForm(modes);
  }

  /**
   * Returns the error of models that start from these poles. Each pole is driven by the combination
   * of inputs with which it best matches the system. A pole off the real axis stands for a
   * conjugate pair.
   *
   * @throws IllegalArgumentException if the system or a pole is unstable
   */
  public static H2Error of(StateSpace system, List<Complex> poles) {
    require(
        !poles.isEmpty() && poles.stream().allMatch(p -> p.getReal() < 0 && !p.isInfinite()),
        "the start needs poles with negative real parts, but has %s",
        poles);
    List<Complex> upper =
        poles.stream().map(p -> p.getImaginary() < 0 ? p.conjugate() : p).toList();
    H2Space space = H2Space.of(system).refinedFor(upper, 2 * upper.size());
    double[] target = space.response(system);
    return new H2Error(
        space,
        system,
        target,
        upper.stream().map(pole -> ModeGain.of(space, target, pole).mode()).toList());
  }

  static H2Error of(H2Space space, StateSpace system, double[] target, List<Mode> modes) {
    return new H2Error(space, system, target, modes);
  }

  /** Returns the unknowns of the start. */
  public double[] start() {
    return form.start();
  }

  /** Returns the model at x, with a block-diagonal A and with E = I. */
  public StateSpace model(double[] x) {
    ModalFit fit = fit(x, /* withDerivative= */ false);
    double[][] b = form.b(x), c = fit.c;
    // Undo the fit's scaling of the states, and rescale each block so that its rows of B and its
    // columns of C have equal norms. The response does not change.
    for (ModalForm.Block block : form.blocks) {
      int from = block.first(), to = from + block.size();
      double
          in = Math.sqrt(IntStream.range(from, to).mapToDouble(k -> Vectors.dot(b[k], b[k])).sum()),
          out =
              Vectors.norm(Stream.of(c).mapToDouble(row -> Vectors.norm(row, from, to)).toArray())
                  * fit.scale(block),
          balance = out > 0 ? Math.sqrt(out / in) : 1;
      for (int k = from; k < to; k++) {
        b[k] = Vectors.times(balance, b[k]);
        for (double[] row : c) {
          row[k] *= fit.scale(block) / balance;
        }
      }
    }
    return StateSpace.of(form.a(x), b, c).withD(system.d());
  }

  List<Mode> modes(double[] x) {
    return form.modes(x);
  }

  private ModalFit fit(double[] x, boolean withDerivative) {
    return new ModalFit(
        space, form, domain().requireMember(x, "the argument"), target, withDerivative);
  }

  @Override
  public EuclideanSpace domain() {
    return EuclideanSpace.of(form.order * form.inputs);
  }

  @Override
  public H2Space codomain() {
    return space;
  }

  @Override
  public boolean isDefinedAt(double[] x) {
    return Vectors.maxAbs(x) < LARGEST_UNKNOWN
        && form.blocks.stream()
            .flatMap(block -> block.poles(x).stream())
            .allMatch(space.panels::resolve);
  }

  @Override
  public double[] apply(double[] x) {
    return fit(x, /* withDerivative= */ false).error();
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] x) {
    return fit(x, /* withDerivative= */ true).derivative();
  }
}
