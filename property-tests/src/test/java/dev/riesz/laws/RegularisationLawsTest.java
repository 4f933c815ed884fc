package dev.riesz.laws;

import static dev.riesz.fixtures.Equations.gaussian;
import static dev.riesz.fixtures.Equations.uneven;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Equations;
import dev.riesz.solve.Listener;
import dev.riesz.solve.Problem;
import dev.riesz.solve.RegularisedFlow;
import dev.riesz.solve.Schedule;
import dev.riesz.solve.Solver;
import dev.riesz.space.WeightedSpace;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class RegularisationLawsTest {
  @Provide
  Arbitrary<Random> randoms() {
    return Equations.randoms(10);
  }

  @Property
  void underTheSourceConditionTheErrorFallsWithEpsilon(@ForAll("randoms") Random random) {
    WeightedSpace in = uneven(random, 6), out = uneven(random, 6);
    var map =
        Autodiff.pointwise(out, Real::sinh)
            .compose(Generators.operator(random, in, out, 5, 1e4, 1));
    double[] truth = gaussian(random, 6, 0.2), source = gaussian(random, 6, 0.05);
    double[] start =
        in.subtract(truth, map.derivative(truth).applyAdjoint(map.derivative(truth).apply(source)));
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
