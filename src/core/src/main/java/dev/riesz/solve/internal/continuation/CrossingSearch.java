package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the branch points within a step. A singular matrix between its ends can also mean that the
 * step has jumped the gap of an imperfect bifurcation. So each is narrowed down, and counts only if
 * the curve runs through it.
 */
final class CrossingSearch<X, Y> {
  /**
   * A bracket of this length is narrow. Interpolation then errs by its square, whereas a node at a
   * distance d from a branch point errs by ε/d, and its tangent by ε/d².
   */
  private static final double NARROW = 1e-5;

  /** The share of a step at which a bracket is narrow even beside λ = 0. */
  private static final double NARROWEST = 1e-10;

  /** Where noise in F keeps the nodes from coming closer, a bracket may be this long. */
  private static final double WIDEST = 1e-3;

  /** A cut keeps this share of its bracket away from the estimate, where the matrix is singular. */
  private static final double CLEARANCE = 0.03;

  /** At every such depth the bracket is halved, which bounds the work where estimates are poor. */
  private static final int HALVING_PERIOD = 4;

  /** The most cuts in one step, enough for a dozen branch points. A shorter step has fewer. */
  private static final int MOST_CUTS = 200;

  /**
   * A step ends at least this share of its length from a singular point. On one, the tangent is
   * rounding error, and may lead along either branch.
   */
  private static final double BERTH = 1e-3;

  /** Dips are followed down to this share of a step, over which the matrix is nearly linear. */
  private static final double FINEST_DIP = 1.0 / 64;

  /** F at a branch point is within this multiple of the noise seen around it. */
  private static final double MARGIN = 256;

  /** Two null vectors from random starts are the same if they are within this angle. */
  private static final double PARALLEL = 1e-3;

  /** Unknowns within this share of the largest count as equal to it, as by a symmetry. */
  private static final double TIE = 0.99;

  private final Arc<X, Y> step;
  private final Equation<X, Y> equation;
  private final Plane<X> plane;
  private final List<Crossing<X>> found = new ArrayList<>();
  private int cuts;

  private CrossingSearch(Arc<X, Y> step) {
    this.step = step;
    this.equation = step.corrector().equation();
    this.plane = step.corrector().plane();
  }

  /** The branch points in their order, or null if the step must be shorter. */
  static <X, Y> @Nullable List<Crossing<X>> within(Arc<X, Y> step) {
    CrossingSearch<X, Y> search = new CrossingSearch<>(step);
    return search.endsClear() && search.explains(step, 1) ? search.found : null;
  }

  /** Whether no singular point lies next to the end of the step, on either side. */
  private boolean endsClear() {
    var before = step.first().bordered().jacobian();
    return DoubleStream.of(BERTH, -BERTH)
        .allMatch(
            reach -> new Pencil<>(plane, step.last(), before, reach).firstSingularity().isEmpty());
  }

  /** Whether every singular point of the arc is a branch point. */
  private boolean explains(Arc<X, Y> arc, int depth) {
    OptionalDouble estimate = new Pencil<>(plane, arc.first(), arc.last()).firstSingularity();
    if (estimate.isEmpty()
        && arc.first().bordered().orientation() * arc.last().bordered().orientation() >= 0) {
      return explainsDip(arc, depth);
    }
    double share = estimate.orElse(0.5);
    if (!isNarrow(arc)) {
      if (++cuts > MOST_CUTS) {
        return false;
      }
      double beside = share + (share < 0.5 ? CLEARANCE : -CLEARANCE);
      double middle = share < 0.5 ? 0.5 + CLEARANCE : 0.5 - CLEARANCE;
      Arc.Place<X, Y> cut = depth % HALVING_PERIOD == 0 ? null : cut(arc, beside);
      cut = cut != null ? cut : cut(arc, middle);
      if (cut != null) {
        return explains(arc.before(cut), depth + 1) && explains(arc.after(cut), depth + 1);
      }
    }
    return arc.length() <= WIDEST && confirm(arc, share);
  }

  /** The same for an arc whose ends agree. It is halved while the matrix dips between them. */
  private boolean explainsDip(Arc<X, Y> arc, int depth) {
    double width = arc.to() - arc.from();
    if (width < FINEST_DIP) {
      return true;
    }
    Dip dip = Dip.of(arc);
    if (!dip.isDeep()) {
      return true;
    }
    if (width * (0.5 - CLEARANCE) <= FINEST_DIP) {
      return !dip.isCorner();
    }
    // Off the middle, where a symmetry would put the singular point.
    Arc.Place<X, Y> cut = arc.at(arc.heightAt(0.5 + CLEARANCE));
    return cut != null
        && explains(arc.before(cut), depth + 1)
        && explains(arc.after(cut), depth + 1);
  }

  private boolean isNarrow(Arc<X, Y> arc) {
    double lambda = arc.first().lambda();
    return arc.to() - arc.from() <= NARROWEST
        || (arc.length() <= NARROW
            && Math.abs(arc.last().lambda() - lambda) <= NARROW * Math.abs(lambda));
  }

  /** The node at a share of the way, unless noise leaves it open on which side that lies. */
  private Arc.@Nullable Place<X, Y> cut(Arc<X, Y> arc, double share) {
    Arc.Place<X, Y> place = arc.at(arc.heightAt(share));
    return place != null
            && ErrorLevel.MARGIN * arc.units().lengthOf(place.node().noise().unknowns())
                <= CLEARANCE * arc.length()
        ? place
        : null;
  }

  /**
   * Records the branch point if F vanishes between the two nodes. Across a gap it does not, though
   * a solver would find a root close by on either side.
   */
  private boolean confirm(Arc<X, Y> arc, double share) {
    Pair<X, double[]> z = arc.interpolate(arc.heightAt(share));
    Y value = equation.value(z);
    if (value == null) {
      return false;
    }
    double[] residual = Noise.sizes(equation.f.codomain(), value);
    double[] level =
        Stream.of(
                arc.first().noise().equations(),
                arc.last().noise().equations(),
                step.first().noise().measured(),
                step.last().noise().measured())
            .reduce(Unknowns::larger)
            .orElseThrow();
    if (IntStream.range(0, level.length).anyMatch(i -> residual[i] > MARGIN * level[i])) {
      return false;
    }
    double reach = Math.max(arc.length(), NARROW);
    Pair<X, double[]> root = equation.rootIn(plane, z);
    if (root == null || !arc.areWithin(reach, root, z)) {
      root = equation.rootAt(z.first(), Unknowns.lambdaOf(z), Equation.MANY_ITERATIONS);
    }
    if (root == null || !arc.areWithin(reach, root, z)) {
      return false;
    }
    found.add(describe(root, share < 0.5 ? arc.first() : arc.last()));
    return true;
  }

  private Crossing<X> describe(Pair<X, double[]> root, Node<X, Y> near) {
    HilbertSpace<Pair<X, double[]>> space = equation.unknowns.space;
    Units<X> balance = near.bordered().balance();
    Pencil<X, Y> pencil =
        new Pencil<>(plane, near, step.heightOf(root) < 0.5 ? step.last() : step.first());
    SplittableRandom random = new SplittableRandom(1);
    Pair<X, double[]> one = pencil.nullVector(random), other = pencil.nullVector(random);
    boolean simple =
        balance.length(space.combine(1, other, -balance.inner(one, other), one)) <= PARALLEL;
    Pair<X, double[]> across = new Plane<>(balance, near.tangent()).project(one, near.tangent());
    across = space.scale(signOf(across, balance) / balance.length(across), across);
    return new Crossing<>(root, across, balance, step.units(), simple);
  }

  /** The sign of the first of the largest components, which tells the two sides apart. */
  private double signOf(Pair<X, double[]> v, Units<X> balance) {
    Components<Pair<X, double[]>> components = equation.unknowns.components;
    if (components == null) {
      return 1;
    }
    double[] shares = Vectors.product(components.toComponents(v), balance.reciprocals);
    double largest = Vectors.maxAbs(shares);
    return Math.signum(
        Arrays.stream(shares).filter(s -> Math.abs(s) >= TIE * largest).findFirst().orElse(1));
  }
}
