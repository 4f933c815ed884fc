package dev.riesz.autodiff.internal.elementary;

/**
 * The functions of one number. Each constant has a class of its own, so that the JIT inlines a call
 * on it.
 *
 * <p>The block forms use entries 0 to count − 1, and x must not be one of their outputs. A result
 * depends on its own argument alone, but may differ in the last bits from that of the scalar form.
 * Cheap functions repeat the plain loops, which then have one receiver and can be vectorised.
 */
public enum Univariate {
  SQRT {
    @Override
    public double value(double x) {
      return Math.sqrt(x);
    }

    @Override
    public double slope(double x, double value) {
      return 0.5 / value;
    }

    @Override
    public void values(double[] x, double[] values, int count, Workspace work) {
      for (int i = 0; i < count; i++) {
        values[i] = value(x[i]);
      }
    }

    @Override
    public void valuesAndSlopes(
        double[] x, double[] values, double[] slopes, int count, Workspace work) {
      values(x, values, count, work);
      for (int i = 0; i < count; i++) {
        slopes[i] = slope(x[i], values[i]);
      }
    }
  },

  CBRT {
    @Override
    public double value(double x) {
      return Math.cbrt(x);
    }

    @Override
    public double slope(double x, double value) {
      return 1 / (3 * value * value);
    }
  },

  EXP {
    @Override
    public double value(double x) {
      return Math.exp(x);
    }

    @Override
    public double slope(double x, double value) {
      return value;
    }

    @Override
    public void values(double[] x, double[] values, int count, Workspace work) {
      Exponential.values(x, values, count, work);
    }

    @Override
    public void valuesAndSlopes(
        double[] x, double[] values, double[] slopes, int count, Workspace work) {
      values(x, values, count, work);
      System.arraycopy(values, 0, slopes, 0, count);
    }
  },

  EXPM1 {
    @Override
    public double value(double x) {
      return Math.expm1(x);
    }

    @Override
    public double slope(double x, double value) {
      return Math.exp(x);
    }
  },

  LOG {
    @Override
    public double value(double x) {
      return Math.log(x);
    }

    @Override
    public double slope(double x, double value) {
      return 1 / x;
    }

    @Override
    public void values(double[] x, double[] values, int count, Workspace work) {
      Logarithm.values(x, values, count, work);
    }

    @Override
    public void valuesAndSlopes(
        double[] x, double[] values, double[] slopes, int count, Workspace work) {
      values(x, values, count, work);
      for (int i = 0; i < count; i++) {
        slopes[i] = slope(x[i], values[i]);
      }
    }
  },

  LOG1P {
    @Override
    public double value(double x) {
      return Math.log1p(x);
    }

    @Override
    public double slope(double x, double value) {
      return 1 / (1 + x);
    }
  },

  LOG10 {
    @Override
    public double value(double x) {
      return Math.log10(x);
    }

    @Override
    public double slope(double x, double value) {
      return 1 / (x * Math.log(10));
    }
  },

  SIN {
    @Override
    public double value(double x) {
      return Math.sin(x);
    }

    @Override
    public double slope(double x, double value) {
      return Math.cos(x);
    }

    @Override
    public void values(double[] x, double[] values, int count, Workspace work) {
      Sine.evaluate(this, x, values, /* slopes= */ null, count, work);
    }

    @Override
    public void valuesAndSlopes(
        double[] x, double[] values, double[] slopes, int count, Workspace work) {
      Sine.evaluate(this, x, values, slopes, count, work);
    }
  },

  COS {
    @Override
    public double value(double x) {
      return Math.cos(x);
    }

    @Override
    public double slope(double x, double value) {
      return -Math.sin(x);
    }

    @Override
    public void values(double[] x, double[] values, int count, Workspace work) {
      Sine.evaluate(this, x, values, /* slopes= */ null, count, work);
    }

    @Override
    public void valuesAndSlopes(
        double[] x, double[] values, double[] slopes, int count, Workspace work) {
      Sine.evaluate(this, x, values, slopes, count, work);
    }
  },

  TAN {
    @Override
    public double value(double x) {
      return Math.tan(x);
    }

    @Override
    public double slope(double x, double value) {
      return 1 + value * value;
    }
  },

  ASIN {
    @Override
    public double value(double x) {
      return Math.asin(x);
    }

    @Override
    public double slope(double x, double value) {
      return 1 / Math.sqrt((1 - x) * (1 + x));
    }
  },

  ACOS {
    @Override
    public double value(double x) {
      return Math.acos(x);
    }

    @Override
    public double slope(double x, double value) {
      return -1 / Math.sqrt((1 - x) * (1 + x));
    }
  },

  ATAN {
    @Override
    public double value(double x) {
      return Math.atan(x);
    }

    @Override
    public double slope(double x, double value) {
      return 1 / (1 + x * x);
    }

    @Override
    public void values(double[] x, double[] values, int count, Workspace work) {
      ArcTangent.values(x, values, count);
    }

    @Override
    public void valuesAndSlopes(
        double[] x, double[] values, double[] slopes, int count, Workspace work) {
      values(x, values, count, work);
      for (int i = 0; i < count; i++) {
        slopes[i] = slope(x[i], values[i]);
      }
    }
  },

  SINH {
    @Override
    public double value(double x) {
      return Hyperbolic.sinh(x);
    }

    @Override
    public double slope(double x, double value) {
      return Hyperbolic.cosh(x);
    }
  },

  COSH {
    @Override
    public double value(double x) {
      return Hyperbolic.cosh(x);
    }

    @Override
    public double slope(double x, double value) {
      return Hyperbolic.sinh(x);
    }
  },

  TANH {
    @Override
    public double value(double x) {
      return HyperbolicTangent.value(x);
    }

    @Override
    public double slope(double x, double value) {
      return HyperbolicTangent.slope(x);
    }

    @Override
    public void values(double[] x, double[] values, int count, Workspace work) {
      for (int i = 0; i < count; i++) {
        values[i] = value(x[i]);
      }
    }

    @Override
    public void valuesAndSlopes(
        double[] x, double[] values, double[] slopes, int count, Workspace work) {
      values(x, values, count, work);
      HyperbolicTangent.slopes(x, slopes, count, work);
    }
  },

  ERF {
    @Override
    public double value(double x) {
      return ErrorFunction.erf(x);
    }

    @Override
    public double slope(double x, double value) {
      return ErrorFunction.slope(x);
    }
  },

  ERFC {
    @Override
    public double value(double x) {
      return ErrorFunction.erfc(x);
    }

    @Override
    public double slope(double x, double value) {
      return -ErrorFunction.slope(x);
    }
  },

  /** NaN for a negative number. */
  LOG_GAMMA {
    @Override
    public double value(double x) {
      return LogGamma.value(x);
    }

    @Override
    public double slope(double x, double value) {
      return LogGamma.digamma(x);
    }
  },

  /** The slope at 0 is taken as 1. */
  ABS {
    @Override
    public double value(double x) {
      return Math.abs(x);
    }

    @Override
    public double slope(double x, double value) {
      return x < 0 ? -1 : 1;
    }

    @Override
    public void values(double[] x, double[] values, int count, Workspace work) {
      for (int i = 0; i < count; i++) {
        values[i] = value(x[i]);
      }
    }

    @Override
    public void valuesAndSlopes(
        double[] x, double[] values, double[] slopes, int count, Workspace work) {
      values(x, values, count, work);
      for (int i = 0; i < count; i++) {
        slopes[i] = slope(x[i], values[i]);
      }
    }
  };

  /** Returns f(x). */
  public abstract double value(double x);

  /** Returns f′(x), given f(x). */
  public abstract double slope(double x, double value);

  /** Writes f of each entry. */
  public void values(double[] x, double[] values, int count, Workspace work) {
    for (int i = 0; i < count; i++) {
      values[i] = value(x[i]);
    }
  }

  /** Writes f and f′ of each entry. The values are those that {@link #values} gives. */
  public void valuesAndSlopes(
      double[] x, double[] values, double[] slopes, int count, Workspace work) {
    values(x, values, count, work);
    for (int i = 0; i < count; i++) {
      slopes[i] = slope(x[i], values[i]);
    }
  }
}
