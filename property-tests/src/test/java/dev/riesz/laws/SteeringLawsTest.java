package dev.riesz.laws;

import static dev.riesz.fixtures.Equations.gaussian;

import dev.riesz.autodiff.Real;
import dev.riesz.control.Dynamics;
import dev.riesz.control.Steering;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SteeringLawsTest {
  @Test
  void theOperatorObeysTheLaws() {
    Dynamics.Rate rate =
        (t, x, u) ->
            new Real[] {x[1].plus(u[1].times(t)), x[0].negate().plus(u[0].times(x[0].cos()))};
    Dynamics pendulum =
        Dynamics.of(
            2,
            1,
            (j, x, u) ->
                new Real[] {
                  x[0].plus(x[1].times(0.04)), x[1].minus(x[0].sin().times(0.04)).plus(u[0])
                });
    Dynamics byHand =
        Dynamics.ofJacobian(
            2,
            1,
            (j, x, u) -> new double[] {x[1] * u[0], x[0] + j},
            (j, x, u) -> new double[][] {{0, u[0], x[1]}, {1, 0, 0}});
    for (Dynamics dynamics :
        List.of(pendulum, byHand, Dynamics.euler(2, 2, 0.1, rate), Dynamics.rk4(2, 2, 0.1, rate))) {
      Steering steering = dynamics.steering(new double[] {1, 0.2}, new double[2], 12);
      Laws.check(steering, gaussian(new Random(1), steering.domain().dimension(), 1)).orThrow();
    }
  }
}
