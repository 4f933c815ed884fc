import dev.riesz.autodiff.Real;
import dev.riesz.cli.plot.Figure;
import dev.riesz.control.Dynamics;
import dev.riesz.control.Manoeuvre;
import dev.riesz.control.Steering;
import dev.riesz.solve.SparseNewton;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Steers a pendulum with two kicks. Give a .png or .svg file name to save a plot. */
public class Pendulum {
  public static void main(String[] args) throws Exception {
    double h = 0.04;
    Dynamics pendulum =
        Dynamics.of(
            2,
            1,
            (j, x, u) -> {
              Real pull = x[1].times(0.3).plus(x[0].sin().times(0.9));
              return new Real[] {x[0].plus(x[1].times(h)), x[1].minus(pull.times(h)).plus(u[0])};
            });
    Steering steering = pendulum.steering(new double[] {1, 0.5}, new double[] {0.4, 0}, 160);
    Manoeuvre best = steering.solve(new SparseNewton().withLeastNorm());

    System.out.println(best.solution());
    for (var impulse : best.impulses()) {
      System.out.printf(
          "step %3d (t = %.2f): %+.6f%n", impulse.step(), h * impulse.step(), impulse.value());
    }

    if (args.length > 0) {
      double[] t = IntStream.rangeClosed(0, 160).mapToDouble(j -> h * j).toArray();
      Figure figure = new Figure("A pendulum, steered with the least total impulse");
      figure
          .panel("time", "state")
          .line("angle", t, best.trajectory().stream().mapToDouble(x -> x[0]).toArray())
          .line("angular speed", t, best.trajectory().stream().mapToDouble(x -> x[1]).toArray());
      figure.panel("time", "impulse").stems("", Arrays.copyOf(t, 160), best.solution().point());
      figure.save(Path.of(args[0]));
    }
  }
}
