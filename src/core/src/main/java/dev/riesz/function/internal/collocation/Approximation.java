package dev.riesz.function.internal.collocation;

import dev.riesz.function.Mesh;
import dev.riesz.function.PiecewisePolynomial;
import dev.riesz.function.Unknown;
import dev.riesz.function.internal.basis.GaussRule;
import dev.riesz.function.internal.basis.Legendre;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Lazy;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/** Values for all unknowns on one mesh. The vector is never changed. */
public final class Approximation {
  /** Beyond the mesh, a higher degree is taken only if it predicts this many times as well. */
  private static final double FAR_BETTER = 100;

  /** The highest degree with which a function goes on to infinity. */
  private static final int TAIL_DEGREE = 2;

  /** A limit at infinity that is below this share of the function is 0. */
  private static final double ROUNDING = 1e-14;

  /**
   * So is one below this share that is still falling by the second share of itself over the last
   * quarter of the mesh, as any power down to 1/√x does.
   */
  private static final double SMALL = 1e-3, STILL_FALLING = 0.1;

  /** The places in each piece at which a function's largest value is looked for. */
  private static final double[] SAMPLES = {-1, -0.7, -0.25, 0.25, 0.7, 1};

  public final Layout layout;
  public final double[] vector;
  private final double[] sizes;

  public Approximation(Layout layout, double[] vector) {
    this.layout = layout;
    this.vector = vector;
    sizes = Vectors.tabulate(layout.unknownCount(), u -> largest(u, 0));
  }

  /** Interpolates the user's starts. */
  public static Approximation start(Layout layout) {
    double[] vector = new double[layout.size()];
    for (int u = 0; u < layout.unknownCount(); u++) {
      Unknown unknown = layout.description.unknowns.get(u);
      DoubleUnaryOperator start = layout.description.startOf(unknown);
      for (int piece = 0; piece < (layout.isFunction(u) ? layout.mesh.pieces() : 1); piece++) {
        double[] series = interpolated(start, layout.mesh, piece, layout.terms(u));
        Checks.require(
            Vectors.firstNonFinite(series) < 0, "the start of %s must be finite", unknown);
        System.arraycopy(series, 0, vector, layout.offset(u, piece), series.length);
      }
    }
    return new Approximation(layout, vector);
  }

  /** Terms that are only the rounding of the values are dropped, since derivatives magnify them. */
  public static double[] interpolated(DoubleUnaryOperator f, Mesh mesh, int piece, int terms) {
    double[] series = GaussRule.of(terms).interpolate(t -> f.applyAsDouble(mesh.point(piece, t)));
    double noise = ROUNDING * Vectors.maxAbs(series);
    for (int k = terms - 1; k > 1 && Math.abs(series[k]) <= noise; k--) {
      series[k] = 0;
    }
    return series;
  }

  public Mesh mesh() {
    return layout.mesh;
  }

  /** Returns the series of a function's derivative on a piece. For a number it holds its value. */
  public double[] series(int u, int piece, int derivative) {
    int first = layout.offset(u, piece);
    double[] series = Arrays.copyOfRange(vector, first, first + layout.terms(u));
    for (int d = 0; d < derivative; d++) {
      series = Legendre.derivative(series, 2 / mesh().length(piece));
    }
    return series;
  }

  /** Returns about the largest magnitude of an unknown, and never more. */
  public double size(int u) {
    return sizes[u];
  }

  /** Returns that of each unknown. */
  public double[] sizes() {
    return sizes.clone();
  }

  /** Returns about the largest magnitude of a derivative. */
  public double largest(int u, int derivative) {
    double most = 0;
    for (int piece = 0; piece < (layout.isFunction(u) ? mesh().pieces() : 1); piece++) {
      double[] series = series(u, piece, derivative);
      if (bound(series) > most) {
        for (double t : SAMPLES) {
          most = Math.max(most, Math.abs(Legendre.value(series, t)));
        }
      }
    }
    return most;
  }

  /** Returns a bound on the magnitude of a series. */
  public static double bound(double[] series) {
    double sum = 0;
    for (double c : series) {
      sum += Math.abs(c);
    }
    return sum;
  }

  /** Returns a function, which goes on to infinity if the equation's interval does. */
  public PiecewisePolynomial function(int u) {
    double[][] all = new double[mesh().pieces()][];
    Arrays.setAll(all, piece -> series(u, piece, 0));
    PiecewisePolynomial function = PiecewisePolynomial.of(mesh(), all);
    return layout.description.isUnbounded() ? function.continuedBy(tail(u, function)) : function;
  }

  /** The Taylor polynomial at the end of the mesh that best predicts the function further back. */
  private double[] tail(int u, PiecewisePolynomial function) {
    double back = layout.length() / 4, earlier = function.at(function.to() - back);
    double[] taylor = new double[TAIL_DEGREE + 1];
    double predicted = 0, least = Double.POSITIVE_INFINITY, factorial = 1;
    int degree = 0;
    for (int d = 0; d <= TAIL_DEGREE; factorial *= ++d) {
      taylor[d] = Legendre.value(series(u, mesh().pieces() - 1, d), 1) / factorial;
      predicted += taylor[d] * Math.pow(-back, d);
      double miss = Math.abs(predicted - earlier) + Math.sqrt(ROUNDING) * sizes[u];
      if (FAR_BETTER * miss < least) {
        least = miss;
        degree = d;
      }
    }
    double end = Math.abs(taylor[0]), fall = Math.abs(earlier) - end;
    boolean vanishes = degree == 0 && end <= Math.min(SMALL * sizes[u], fall / STILL_FALLING);
    taylor[0] = vanishes || end <= ROUNDING * sizes[u] ? 0 : taylor[0];
    return Arrays.copyOf(taylor, degree + 1);
  }

  /** Returns the same on another mesh: exactly where that is finer, and else by interpolation. */
  public Approximation on(Mesh other) {
    return on(other, this::function);
  }

  /**
   * Returns a start on a longer mesh. A function that is falling to 0 goes on as the power of x
   * that has its slope, since a jump to 0 is a poor start where an equation is nonlinear in it.
   */
  public Approximation extendedTo(Mesh longer) {
    int last = mesh().pieces() - 1;
    double from = mesh().breakAt(0), end = mesh().breakAt(last + 1);
    return on(
        longer,
        u -> {
          PiecewisePolynomial plain = function(u);
          double value = Legendre.value(series(u, last, 0), 1);
          double power = layout.length() * Legendre.value(series(u, last, 1), 1) / value;
          return power < 0 && plain.at(Double.POSITIVE_INFINITY) == 0
              ? x -> x < end ? plain.at(x) : value * Math.pow((x - from) / layout.length(), power)
              : plain;
        });
  }

  private Approximation on(Mesh other, IntFunction<DoubleUnaryOperator> functions) {
    if (other.equals(mesh())) {
      return this;
    }
    Layout target = new Layout(layout.description, other);
    double[] moved = new double[target.size()];
    for (int u = 0; u < layout.unknownCount(); u++) {
      int index = u;
      Lazy<DoubleUnaryOperator> whole = new Lazy<>(() -> functions.apply(index));
      for (int piece = 0; piece < (layout.isFunction(u) ? other.pieces() : 1); piece++) {
        double a = other.breakAt(piece), b = other.breakAt(piece + 1);
        int old = layout.isFunction(u) ? mesh().pieceAt(a) : 0;
        double[] series = series(u, old, 0);
        if (layout.isFunction(u) && b > mesh().breakAt(old + 1)) {
          series = interpolated(whole.get(), other, piece, series.length);
        } else if (layout.isFunction(u) && other.length(piece) != mesh().length(old)) {
          series =
              Legendre.restricted(
                  series, mesh().local(old, a), mesh().local(old, b), series.length);
        }
        System.arraycopy(series, 0, moved, target.offset(u, piece), series.length);
      }
    }
    return new Approximation(target, moved);
  }

  /** Returns a bound on the distance of an unknown from that of another on the same mesh. */
  public double distance(Approximation other, int u) {
    double most = 0;
    for (int piece = 0; piece < (layout.isFunction(u) ? mesh().pieces() : 1); piece++) {
      double sum = 0;
      for (int k = layout.offset(u, piece), end = k + layout.terms(u); k < end; k++) {
        sum += Math.abs(vector[k] - other.vector[k]);
      }
      most = Math.max(most, sum);
    }
    return most;
  }

  /**
   * Returns some functions raised by a smooth amount that has no symmetry, which is a share of each
   * one's size, or of 1 for one that is 0.
   */
  public Approximation raised(double share, IntPredicate which) {
    double[] moved = vector.clone();
    for (int u = 0; u < layout.functionCount(); u++) {
      double amount =
          which.test(u) ? share * (sizes[u] > 0 ? sizes[u] : 1) / layout.length() / 2 : 0;
      for (int piece = 0; piece < mesh().pieces(); piece++) {
        double middle = mesh().point(piece, 0) - mesh().breakAt(0);
        moved[layout.offset(u, piece)] += amount * (layout.length() + middle);
        moved[layout.offset(u, piece) + 1] += amount * mesh().length(piece) / 2;
      }
    }
    return new Approximation(layout, moved);
  }
}
