import dev.riesz.autodiff.Real;
import dev.riesz.control.Dynamics;
import dev.riesz.control.Manoeuvre;
import dev.riesz.solve.SparseNewton;

/**
 * The least-fuel burns that bring a craft to a station in a circular orbit, under inverse-square
 * gravity. The orbit's radius and rate are 1. Give the number of steps; 100,000 work too.
 */
public class Rendezvous {
  public static void main(String[] args) {
    int steps = args.length > 0 ? Integer.parseInt(args[0]) : 2000;
    double h = 8.0 / steps;
    // Position and velocity in the station's turning frame: outwards, forwards, and out of the
    // plane.
    Dynamics.Rate orbit =
        (t, x, u) -> {
          Real out = x[0].plus(1);
          Real square = out.square().plus(x[1].square()).plus(x[2].square());
          Real pull = square.times(square.sqrt()).reciprocal();
          return new Real[] {
            x[3],
            x[4],
            x[5],
            u[0].plus(x[4].times(2)).plus(out).minus(pull.times(out)),
            u[1].minus(x[3].times(2)).plus(x[1]).minus(pull.times(x[1])),
            u[2].minus(pull.times(x[2]))
          };
        };
    double[] from = {-0.01, -0.08, 0.004, 0, 0.015, 0.002};
    Manoeuvre best =
        Dynamics.rk4(6, 3, h, orbit)
            .steering(from, new double[6], steps)
            .solve(new SparseNewton().withLeastNorm());

    System.out.println(best.solution().requireRoot());
    for (var burn : best.impulses()) {
      System.out.printf(
          "t = %.4f, axis %d: change of velocity %+.6f%n",
          h * burn.step(), burn.control(), h * burn.value());
    }
  }
}
