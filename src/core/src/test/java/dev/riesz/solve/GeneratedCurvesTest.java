package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Pair;
import java.util.List;
import java.util.function.BinaryOperator;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.IntRange;

/** Curves that are known by construction, with a unit for each unknown, each equation and λ. */
@Tag("once")
class GeneratedCurvesTest {
  /** The decades of an unknown's unit and of its equation's, its origin, and how it is driven. */
  record Part(int decade, int equationDecade, int origin, int kind) {
    double unit() {
      return Math.pow(10, decade);
    }

    Real follower(Real s) {
      return switch (kind) {
        case 0 -> Real.of(0);
        case 1 -> s;
        case 2 -> s.square();
        case 3 -> s.times(2).sin();
        default -> s.times(3).exp();
      };
    }
  }

  /** The first unknown s obeys an equation with λ, and the others are functions of s. */
  record Model(List<Part> parts, int lambdaDecade, boolean reversed) {
    double unit() {
      return (reversed ? -1 : 1) * Math.pow(10, lambdaDecade);
    }

    FrechetDifferentiable<Pair<double[], double[]>, double[]> equation(BinaryOperator<Real> g) {
      var space = EuclideanSpace.of(parts.size());
      return Autodiff.of(
          space,
          EuclideanSpace.of(1),
          space,
          (x, lambda, i) -> {
            // Each equation takes in the one before, so that the matrix is not triangular.
            Real s = plain(x, 0), sum = g.apply(s, lambda[0].div(unit()));
            for (int k = 1; k <= i; k++) {
              sum = sum.div(2).plus(plain(x, k).minus(parts.get(k).follower(s)));
            }
            return sum.times(Math.pow(10, parts.get(i).equationDecade()));
          });
    }

    private Real plain(Real[] x, int k) {
      return x[k].div(parts.get(k).unit()).minus(parts.get(k).origin());
    }

    double[] at(double s) {
      return Vectors.tabulate(
          parts.size(),
          k -> {
            Part part = parts.get(k);
            return part.unit() * (part.origin() + (k == 0 ? s : part.follower(Real.of(s)).value()));
          });
    }

    double s(double[] x) {
      return x[0] / parts.get(0).unit() - parts.get(0).origin();
    }
  }

  @Provide
  Arbitrary<Model> models() {
    Arbitrary<Integer> decades = Arbitraries.integers().between(-20, 20);
    Arbitrary<Part> parts =
        Combinators.combine(
                decades, decades, Arbitraries.of(0, 1, -1000), Arbitraries.integers().between(0, 4))
            .as(Part::new);
    return Combinators.combine(
            parts.list().ofMinSize(1).ofMaxSize(4), decades, Arbitraries.of(false, true))
        .as(Model::new);
  }

  /** λ = s + a·sin(ks)/k has a fold wherever cos(ks) = −1/a. */
  @Property(tries = 25, edgeCases = EdgeCasesMode.NONE)
  void aCurveIsFollowedToItsEndWithEveryFold(
      @ForAll("models") Model model,
      @ForAll @IntRange(min = 1, max = 4) int waves,
      @ForAll @IntRange(min = 1, max = 30) int depth) {
    double k = 2 * Math.PI * waves, a = 1 + depth / 10.0;
    var f = model.equation((s, l) -> s.plus(s.times(k).sin().times(a / k)).minus(l));
    // The goal lies above every fold before s = 1, and below the first after it.
    double turn = Math.acos(-1 / a) / k, goal = 1 + turn + a * Math.sin(k * turn) / k - 0.01;
    var curve = new Continuation().trace(f, model.at(0), 0, goal * model.unit());
    assertThat(curve.branch().end().lambda()).isEqualTo(goal * model.unit());
    assertThat(curve.branchPoints()).isEmpty();
    assertThat(curve.branch().points().stream().map(p -> model.s(p.x())).toList()).isSorted();
    assertThat(curve.branch().folds().stream().mapToDouble(p -> model.s(p.x())).toArray())
        .containsExactly(
            Vectors.tabulate(
                2 * waves, i -> Math.ceil(i / 2.0) / waves + (i % 2 == 0 ? turn : -turn)),
            within(1e-6));
  }

  @Property(tries = 15, edgeCases = EdgeCasesMode.NONE)
  void anEllipseCloses(@ForAll("models") Model model, @ForAll @IntRange(max = 11) int hour) {
    double angle = (hour + 0.5) * Math.PI / 6;
    var f = model.equation((s, l) -> s.square().plus(l.square()).minus(1));
    var curve =
        new Continuation()
            .trace(f, model.at(Math.sin(angle)), Math.cos(angle) * model.unit(), 3 * model.unit());
    assertThat(curve.isClosed()).as("%s", curve).isTrue();
    assertThat(curve.branch().folds()).hasSize(2);
  }

  /**
   * The branch s = bend·λ² is crossed at λ = 1 by λ = 1 + d or 1 + d², d being the distance from
   * it.
   */
  @Property(tries = 25, edgeCases = EdgeCasesMode.NONE)
  void theOtherBranchIsFollowedBothWays(
      @ForAll("models") Model model,
      @ForAll boolean pitchfork,
      @ForAll @IntRange(min = -2, max = 2) int bend) {
    var f =
        model.equation(
            (s, l) -> {
              Real d = s.minus(l.square().times(bend / 10.0));
              return d.times(l.minus(1).minus(pitchfork ? d.square() : d));
            });
    var curve = new Continuation().trace(f, model.at(0), 0, 2.3 * model.unit());
    assertThat(model.s(curve.branch().end().x())).isCloseTo(bend * 0.529, within(1e-9));
    assertThat(curve.branchPoints()).hasSize(1);
    var point = curve.branchPoints().get(0);
    assertThat(point.lambda() / model.unit()).isCloseTo(1, within(1e-6));
    assertThat(point.isSimple()).isTrue();
    double sum = 0;
    for (int side : new int[] {1, -1}) {
      var end =
          new Continuation()
              .branchOff(f, point, side, 2 * model.unit(), p -> p.lambda() / model.unit() < 0.5)
              .branch()
              .end();
      double lambda = end.lambda() / model.unit(),
          d = model.s(end.x()) - bend * lambda * lambda / 10;
      assertThat(pitchfork ? d * d : d).isCloseTo(lambda - 1, within(1e-9));
      sum += Math.signum(d);
    }
    assertThat(sum).isZero();
  }

  /** The branch s = sin(kλ)/k is crossed at a place by a copy that is tilted a little. */
  @Property(tries = 20, edgeCases = EdgeCasesMode.NONE)
  void aShallowCrossingIsPassedOnTheSameBranch(
      @ForAll("models") Model model,
      @ForAll @IntRange(min = 1, max = 6) int k,
      @ForAll @IntRange(min = 10, max = 90) int percent,
      @ForAll @IntRange(min = 1, max = 30) int tilt) {
    double place = percent / 100.0;
    var f =
        model.equation(
            (s, l) -> {
              Real d = s.minus(l.times(k).sin().div(k));
              return d.times(d.minus(l.minus(place).times(tilt / 100.0)));
            });
    var curve = new Continuation().trace(f, model.at(0), 0, model.unit());
    assertThat(model.s(curve.branch().end().x())).isCloseTo(Math.sin(k) / k, within(1e-9));
    assertThat(curve.branchPoints()).hasSize(1);
    assertThat(curve.branchPoints().get(0).lambda() / model.unit()).isCloseTo(place, within(1e-5));
  }
}
