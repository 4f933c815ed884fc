package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Entries;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The size of each equation's own terms, |Fᵢ| + Σⱼ|Jᵢⱼ||xⱼ|, against which rounding is judged
 * (Oettli and Prager). No unit of an equation or an unknown changes |Fᵢ| as a share of it. Without
 * components, all of F counts as one equation.
 */
public final class Terms<X, Y> {
  /** The share of its terms within which an equation holds to rounding. */
  public static final double ROUNDING = 32 * EPS;

  /** An equation this many times as heavy as others is as good as a constraint on them. */
  private static final double STIFF = 1e8;

  private static final int PROBES = 4;
  private static final int FEW_UNKNOWNS = 200;

  private final HilbertSpace<Y> codomain;
  private final @Nullable Components<Y> rows;
  private final Iterate<X, Y> at;

  /** |Fᵢ|. */
  public final double[] residuals;

  public final double[] sizes;

  private int @Nullable [] open;

  private Terms(Iterate<X, Y> at, @Nullable Components<Y> rows, double[] products) {
    this.codomain = at.derivative().codomain();
    this.rows = rows;
    this.at = at;
    this.residuals = magnitudes(at.residual());
    this.sizes = Vectors.combine(1, residuals, 1, products, products);
  }

  /** The terms at a point, where both spaces have components. */
  public static <X, Y> Terms<X, Y> of(Iterate<X, Y> at) {
    LinearOperator<X, Y> j = at.derivative();
    Components<X> in = j.domain().components().orElseThrow();
    Components<Y> out = j.codomain().components().orElseThrow();
    double[] x = unknowns(j, at.point());
    double[] sums = Entries.absoluteTimes(j, x);
    return new Terms<>(
        at, out, sums != null ? sums : probed(out, x, v -> j.apply(in.fromComponents(v))));
  }

  static <X, Y> Terms<X, Y> ofNorms(Iterate<X, Y> at, double size) {
    return new Terms<>(at, null, new double[] {size});
  }

  public static boolean areByRows(FrechetDifferentiable<?, ?> f) {
    return f.domain().components().isPresent() && f.codomain().components().isPresent();
  }

  /**
   * The size of each unknown. The values of one function share theirs, and so do many unknowns that
   * are seen through products alone, since an FFT or a Krylov solve spreads its rounding over all.
   */
  public static <X> double[] unknowns(LinearOperator<X, ?> j, X point) {
    double[] x = Vectors.abs(j.domain().components().orElseThrow().toComponents(point));
    boolean function =
        j.domain() instanceof ArraySpace
            && !(j.domain() instanceof EuclideanSpace || j.domain() instanceof WeightedSpace);
    return function || (x.length > FEW_UNKNOWNS && !Entries.areAtHand(j))
        ? Vectors.filled(x.length, Vectors.maxAbs(x))
        : x;
  }

  /** About |A|·v, from the images of v under random factors. */
  private static <Y> double[] probed(Components<Y> out, double[] v, Function<double[], Y> a) {
    SplittableRandom random = new SplittableRandom(1);
    double[] most = new double[out.dimension()];
    for (int k = 0; k < PROBES; k++) {
      double[] image =
          out.toComponents(a.apply(Vectors.map(v, s -> s * random.nextDouble(-1.5, 1.5))));
      Arrays.setAll(most, i -> Math.max(most[i], Math.abs(image[i])));
    }
    return most;
  }

  /** These terms with what least squares carries into each equation from the others' rounding. */
  public Terms<X, Y> spreadBy(UnaryOperator<Y> projector) {
    Components<Y> out = rows;
    if (out == null) {
      return this;
    }
    double[] spread = probed(out, sizes, v -> projector.apply(out.fromComponents(v)));
    return new Terms<>(at, out, Vectors.combine(1, sizes, 1, spread, spread));
  }

  /** The size of a vector of the codomain in each equation. */
  public double[] magnitudes(Y v) {
    return rows == null ? new double[] {codomain.norm(v)} : Vectors.abs(rows.toComponents(v));
  }

  /** Whether an equation holds to rounding. */
  public boolean holds(int i) {
    return residuals[i] == 0 || (residuals[i] <= ROUNDING * sizes[i] && Double.isFinite(sizes[i]));
  }

  /** The equations that do not hold to rounding. Not a copy. */
  public int[] open() {
    if (open == null) {
      int[] found = new int[sizes.length];
      int count = 0;
      for (int i = 0; i < found.length; i++) {
        found[count] = i;
        count += holds(i) ? 0 : 1;
      }
      open = count == found.length ? found : Arrays.copyOf(found, count);
    }
    return open;
  }

  /** How far ‖F‖ moves, to first order, if each equation changes by all its terms. */
  double leverage() {
    if (rows == null) {
      return sizes[0];
    }
    double[] pull = rows.gram(rows.toComponents(codomain.scale(1 / at.norm(), at.residual())));
    return Vectors.dot(Vectors.abs(pull), sizes);
  }

  /**
   * Where equations that hold are so heavy that their rounding drowns the others, returns weights
   * under which it does not and they still hold. Otherwise returns null.
   */
  public double @Nullable [] relief() {
    int[] rest = open();
    double limit =
        STIFF
            * Vectors.norm(
                rest.length == sizes.length
                    ? sizes
                    : Vectors.tabulate(rest.length, k -> sizes[rest[k]]));
    return limit > 0 && Vectors.maxAbs(sizes) > 10 * limit
        ? Vectors.tabulate(sizes.length, i -> at.weight(i) * Math.min(1, limit / sizes[i]))
        : null;
  }
}
