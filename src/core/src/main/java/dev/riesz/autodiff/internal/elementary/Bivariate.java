package dev.riesz.autodiff.internal.elementary;

/** The functions of two numbers, in the manner of {@link Univariate}. */
public enum Bivariate {
  POW {
    @Override
    public double value(double a, double b) {
      return Math.pow(a, b);
    }

    @Override
    public double slopeInFirst(double a, double b, double value) {
      return b == 0 ? 0 : b * Math.pow(a, b - 1);
    }

    @Override
    public double slopeInSecond(double a, double b, double value) {
      return value == 0 ? 0 : value * Math.log(a);
    }

    @Override
    public void values(double[] a, double[] b, double[] values, int count, Workspace work) {
      Power.values(a, b, values, count, work);
    }
  },

  /** The angle of the point (b, a). */
  ATAN2 {
    @Override
    public double value(double a, double b) {
      return Math.atan2(a, b);
    }

    @Override
    public double slopeInFirst(double a, double b, double value) {
      return overSquaredRadius(b, a);
    }

    @Override
    public double slopeInSecond(double a, double b, double value) {
      return -overSquaredRadius(a, b);
    }
  },

  /** At (0, 0) the slope is taken along the first argument. */
  HYPOT {
    @Override
    public double value(double a, double b) {
      return Math.hypot(a, b);
    }

    @Override
    public double slopeInFirst(double a, double b, double value) {
      return value == 0 ? 1 : a / value;
    }

    @Override
    public double slopeInSecond(double a, double b, double value) {
      return value == 0 ? 0 : b / value;
    }
  },

  /** The first argument, if they are equal. */
  MAX {
    @Override
    public double value(double a, double b) {
      return b > a || Double.isNaN(b) ? b : a;
    }

    @Override
    public double slopeInFirst(double a, double b, double value) {
      return 1 - slopeInSecond(a, b, value);
    }

    @Override
    public double slopeInSecond(double a, double b, double value) {
      return b > a || Double.isNaN(b) ? 1 : 0;
    }
  },

  /** The first argument, if they are equal. */
  MIN {
    @Override
    public double value(double a, double b) {
      return b < a || Double.isNaN(b) ? b : a;
    }

    @Override
    public double slopeInFirst(double a, double b, double value) {
      return 1 - slopeInSecond(a, b, value);
    }

    @Override
    public double slopeInSecond(double a, double b, double value) {
      return b < a || Double.isNaN(b) ? 1 : 0;
    }
  };

  /** Returns f(a, b). */
  public abstract double value(double a, double b);

  /** Returns ∂f/∂a, given f(a, b). */
  public abstract double slopeInFirst(double a, double b, double value);

  /** Returns ∂f/∂b, given f(a, b). */
  public abstract double slopeInSecond(double a, double b, double value);

  /** Writes f of entries 0 to count − 1. The output must not be one of the inputs. */
  public void values(double[] a, double[] b, double[] values, int count, Workspace work) {
    for (int i = 0; i < count; i++) {
      values[i] = value(a[i], b[i]);
    }
  }

  /** u/(u² + v²). The slow hypot serves only where the squares leave the range of doubles. */
  private static double overSquaredRadius(double u, double v) {
    double square = u * u + v * v;
    if (square >= Double.MIN_NORMAL && square <= Double.MAX_VALUE) {
      return u / square;
    }
    double radius = Math.hypot(u, v);
    return u / radius / radius;
  }
}
