package dev.riesz.solve.internal.model;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;

/** The norm in which a step rule measures steps. */
public interface StepNorm<X> {
  double norm(X step);

  /** Turns a gradient in the domain's own inner product into the gradient in this one. */
  X steepest(X gradient);

  /** The domain's own norm. */
  static <X> StepNorm<X> own(HilbertSpace<X> domain) {
    return new StepNorm<>() {
      @Override
      public double norm(X step) {
        return domain.norm(step);
      }

      @Override
      public X steepest(X gradient) {
        return gradient;
      }
    };
  }

  /** The norm ‖(xⱼ/sⱼ)‖ on components, which leaves out those with sⱼ = 0. */
  static <X> StepNorm<X> scaled(Components<X> entries, double[] s) {
    return new StepNorm<>() {
      @Override
      public double norm(X step) {
        double[] x = entries.toComponents(step);
        for (int j = 0; j < x.length; j++) {
          x[j] = s[j] == 0 ? 0 : x[j] / s[j];
        }
        return Vectors.norm(x);
      }

      @Override
      public X steepest(X gradient) {
        return entries.fromComponents(
            Vectors.product(s, Vectors.product(s, entries.gram(entries.toComponents(gradient)))));
      }
    };
  }

  /**
   * Marquardt's scaling of the parameters: the unit in which each one's steps are measured. It
   * remembers earlier points, as Moré's does, but lets that memory decay.
   */
  final class Scaling {
    /**
     * A restrained unit recovers by this factor at each step, so that one bad step does not slow
     * the whole run.
     */
    private static final double RECOVERY = 1.3;

    /**
     * Above this damping, against scaled columns of norm at most 1, a step counts as strongly
     * damped.
     */
    private static final double STRONG_DAMPING = 0.1;

    /**
     * The largest change of F that a step is expected to make, as a multiple of the last strongly
     * damped step or of the largest ‖F‖.
     */
    private static final double HEADROOM = 10;

    /**
     * The cap grows by this factor with each step that is not strongly damped, so that it soon
     * lapses.
     */
    private static final double CAP_GROWTH = 4;

    /**
     * The finest unit as a fraction of Marquardt's. A finer one would all but freeze a parameter
     * near 0.
     */
    private static final double FINEST_UNIT = 0.01;

    /** The norm of each column of J, or its decayed earlier norm if that is larger. */
    private double[] columns = new double[0];

    /** The largest absolute value that each parameter has had. */
    private double[] sizes = new double[0];

    /** The factor, at most 1, by which each unit is reduced after steps that went too far. */
    private double[] restraint = new double[0];

    private double largestResidual;

    /** A limit on the change of F that the next step is expected to make. */
    private double cap = Double.POSITIVE_INFINITY;

    /**
     * Records a new point. Earlier norms of a column still count, halved at each step. Otherwise a
     * parameter whose column is vanishing would be allowed ever longer steps, and could run off to
     * infinity.
     */
    void moveTo(double[] norms, double[] x, double residual) {
      if (columns.length == 0) {
        columns = new double[x.length];
        sizes = new double[x.length];
        restraint = Vectors.filled(x.length, 1);
      }
      largestResidual = Math.max(largestResidual, residual);
      for (int j = 0; j < x.length; j++) {
        columns[j] = Math.max(columns[j] / 2, norms[j]);
        sizes[j] = Math.max(sizes[j], Math.abs(x[j]));
        restraint[j] = Math.min(1, RECOVERY * restraint[j]);
      }
    }

    /**
     * Records an accepted step. Short, strongly damped steps cannot change a small parameter by
     * much, so they lower the cap: a finer unit would only slow that parameter down.
     */
    void stepped(double length, double damping) {
      cap = damping > STRONG_DAMPING ? HEADROOM * length : CAP_GROWTH * cap;
    }

    void restrain(double[] factors) {
      Vectors.product(restraint, factors, restraint);
    }

    /**
     * The unit of each parameter. Marquardt's is 1/‖column j‖, which lets a short step change a
     * small parameter by many times its size. So it is reduced towards |xⱼ|/e, where e is the
     * largest |xₖ|·‖column k‖. That e is capped by the size of F, since a parameter may be large
     * only because its origin is far away.
     */
    double[] units(double[] norms) {
      double effect =
          Math.min(
              Vectors.maxAbs(Vectors.product(sizes, norms)),
              Math.min(cap, HEADROOM * largestResidual));
      double[] units = new double[norms.length];
      for (int j = 0; j < units.length; j++) {
        double unit = columns[j] < Double.MIN_NORMAL ? 0 : 1 / columns[j];
        units[j] =
            restraint[j]
                * (sizes[j] > 0
                    ? Math.max(Math.min(unit, sizes[j] / effect), FINEST_UNIT * unit)
                    : unit);
      }
      return units;
    }
  }
}
