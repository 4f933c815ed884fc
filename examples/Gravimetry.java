import dev.riesz.autodiff.Autodiff;
import dev.riesz.cli.plot.Figure;
import dev.riesz.solve.Problem;
import dev.riesz.solve.RegularisedGaussNewton;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;

/**
 * Recovers a buried shape from its simulated gravity, with 0.1 % noise, in two norms. Give a .png
 * or .svg file name to save a plot.
 */
public class Gravimetry {
  public static void main(String[] args) throws Exception {
    Grid grid = Grid.trapezoid(-1, 1, 101).interior();
    GridSpace l2 = grid.l2();
    double[] truth = grid.sample(s -> Math.pow(1 - s * s, 2));
    Figure figure = new Figure("The same code and simulated data, in two spaces");
    var panel = figure.panel("position", "height").dashed("truth", grid.nodes(), truth);

    for (String name : List.of("L2", "H1_0")) {
      GridSpace space = name.equals("L2") ? grid.l2() : grid.h10(); // the only difference
      var gravity =
          Autodiff.urysohn(
              space,
              l2,
              (t, s, x) ->
                  x.minus(2)
                      .square()
                      .plus((t - s) * (t - s))
                      .div((t - s) * (t - s) + 4)
                      .log()
                      .div(-4 * Math.PI));

      Random random = new Random(1);
      double[] exact = gravity.apply(truth), white = grid.sample(t -> random.nextGaussian());
      double noise = 1e-3 * l2.norm(exact);
      double[] data = l2.combine(1, exact, noise / l2.norm(white), white);

      var problem = Problem.of(gravity.minus(data), space.zero()).withNoiseLevel(noise, 1.5);
      var solution = new RegularisedGaussNewton().solve(problem).orThrow();

      double error = l2.norm(l2.subtract(solution.point(), truth)) / l2.norm(truth);
      System.out.printf("%-4s relative error %.3f; %s%n", name, error, solution);
      panel.line(
          String.format("%s: error %.0f %%", name, 100 * error), grid.nodes(), solution.point());
    }
    if (args.length > 0) {
      figure.save(Path.of(args[0]));
    }
  }
}
