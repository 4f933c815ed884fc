package dev.riesz.laws;

import static dev.riesz.fixtures.Numbers.array;
import static dev.riesz.fixtures.Numbers.integers;
import static dev.riesz.fixtures.Numbers.normal;
import static dev.riesz.fixtures.Numbers.weights;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.Listener;
import dev.riesz.solve.Problem;
import dev.riesz.solve.RegularisedFlow;
import dev.riesz.solve.Schedule;
import dev.riesz.solve.Solver;
import dev.riesz.space.WeightedSpace;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;

@Tag("once")
class RegularisationLawsTest {
  private static final int SIZE = 6;

  /** A start nearer to the truth than this may count as a root, from which no flow would run. */
  private static final double LEAST_DISTANCE = 1e-3;

  /**
   * The bound needs a start near enough. Where sinh is at most this, the norm of J*J is at most 2.
   */
  private static final double GREATEST_VALUE = 1;

  /**
   * The equation sinh(Ax) = sinh(A·truth) between weighted spaces. A has rank 5, norm 1 and
   * condition 10⁴, and is an {@link OperatorCase} in coordinates. The start meets the source
   * condition truth − start = J*J·source, where J is the derivative at the truth.
   */
  record SourceProblem(
      List<Double> inWeights,
      List<Double> outWeights,
      OperatorCase.Spectrum spectrum,
      List<Integer> turns,
      List<Double> truth,
      List<Double> source) {
    WeightedSpace domain() {
      return WeightedSpace.of(array(inWeights));
    }

    FrechetDifferentiable<double[], double[]> map() {
      WeightedSpace in = domain(), out = WeightedSpace.of(array(outWeights));
      SpaceCase coordinates = new SpaceCase(SpaceCase.Kind.EUCLIDEAN, SIZE, 0, 0);
      var a = new OperatorCase(coordinates, coordinates, 1, spectrum, 4, 0, turns).operator();
      return Autodiff.pointwise(out, Real::sinh)
          .compose(
              LinearOperator.of(
                  in,
                  out,
                  x -> out.fromCoordinates(a.apply(in.toCoordinates(x))),
                  y -> in.fromCoordinates(a.applyAdjoint(out.toCoordinates(y)))));
    }

    double[] startToTruth() {
      var j = map().derivative(array(truth));
      return j.applyAdjoint(j.apply(array(source)));
    }
  }

  @Provide
  Arbitrary<SourceProblem> sourceProblems() {
    return Combinators.combine(
            weights().list().ofSize(SIZE),
            weights().list().ofSize(SIZE),
            Arbitraries.of(OperatorCase.Spectrum.class),
            integers(-9, 9).list().ofMaxSize(8),
            normal(0.2).list().ofSize(SIZE),
            normal(0.05).list().ofSize(SIZE))
        .as(SourceProblem::new)
        .filter(p -> Vectors.maxAbs(p.map().apply(array(p.truth()))) <= GREATEST_VALUE)
        .filter(p -> p.domain().norm(p.startToTruth()) >= LEAST_DISTANCE);
  }

  @Seeded
  @Property(tries = 10)
  void underTheSourceConditionTheErrorFallsWithEpsilon(
      @ForAll("sourceProblems") SourceProblem problem) {
    WeightedSpace in = problem.domain();
    var map = problem.map();
    double[] truth = array(problem.truth()), source = array(problem.source());
    double[] start = in.subtract(truth, problem.startToTruth());
    Schedule schedule = Schedule.power(1, 10, 1);
    Listener<double[]> bound =
        (x, line) -> {
          // On the path of Tikhonov's minimisers the ratio is at most the norm of the source.
          assertThat(in.norm(in.subtract(x, truth)) / schedule.at(line.time()))
              .isLessThan((line.time() > 20 ? 2 : 30) * in.norm(source));
          return true;
        };
    RegularisedFlow flow =
        new RegularisedFlow().withSchedule(schedule).withoutNormalising().withEndTime(500);
    for (Solver solver : List.of(flow, flow.withInverseUpdates())) {
      assertThat(
              solver
                  .solve(Problem.of(map.minus(map.apply(truth)), start).withListener(bound))
                  .message())
          .contains("end time");
    }
  }
}
