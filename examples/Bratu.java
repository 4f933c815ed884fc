import dev.riesz.autodiff.Autodiff;
import dev.riesz.cli.plot.Figure;
import dev.riesz.operator.Differences;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.Grid;
import dev.riesz.space.TensorGrid;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Solves Bratu's equation on the unit square, with zero edges. Give a .png or .svg file name to
 * save a plot.
 */
public class Bratu {
  public static void main(String[] args) throws Exception {
    int n = 128;
    Grid side = Grid.trapezoid(0, 1, n + 2).interior();
    TensorGrid square = new TensorGrid(side, side);
    var heat = Autodiff.pointwise(square.l2(), u -> u.exp().times(6));
    var equation = Differences.on(square).laplacian().plus(heat);
    var solution = new LevenbergMarquardt().solve(equation, new double[n * n]).requireRoot();
    System.out.printf(
        "max u = %.10f; %s%n", Arrays.stream(solution.point()).max().orElseThrow(), solution);

    Figure figure = new Figure("Laplacian of u + 6 exp(u) = 0 on the unit square");
    var panel = figure.panel("y", "u");
    for (int i : new int[] {n / 2, n / 4, n / 8, n / 16}) {
      panel.line(
          String.format("x = %.2f", side.nodes()[i]),
          side.nodes(),
          Arrays.copyOfRange(solution.point(), i * n, i * n + n));
    }
    if (args.length > 0) {
      figure.save(Path.of(args[0]));
    }
  }
}
