import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.operator.Operators;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import java.util.stream.IntStream;

/** Undoes a blur and a saturating sensor, tanh(k * x) = y, on a million simulated samples. */
public class Deconvolution {
  public static void main(String[] args) {
    Grid grid = Grid.trapezoid(0, 1, 1_000_000);
    GridSpace l2 = grid.l2();
    double[] kernel =
        IntStream.rangeClosed(-30, 30)
            .mapToDouble(k -> 0.43 * Math.pow(0.4, Math.abs(k)))
            .toArray();
    var sensor = Autodiff.pointwise(l2, Real::tanh).compose(Operators.convolution(l2, kernel, 30));

    double[] truth = grid.sample(t -> Math.sin(40 * t) + 0.3 * Math.signum(Math.sin(3e4 * t)));
    var solution =
        new LevenbergMarquardt().solve(sensor.minus(sensor.apply(truth)), l2.zero()).orThrow();

    System.out.printf(
        "%s%nRelative error %.1e, in a heap of at most %d MB%n",
        solution,
        l2.norm(l2.subtract(solution.point(), truth)) / l2.norm(truth),
        Runtime.getRuntime().maxMemory() >> 20);
  }
}
