import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LeastSquaresSolver;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Two ways to bring a fast solver of your own to a derivative that is known by its products alone.
 */
public class OwnLinearSolver {
  static final int N = 50_000;
  static final double H = 1.0 / (N + 1);

  public static void main(String[] args) {
    var space = EuclideanSpace.of(N);
    // The second difference with zero ends, plus c(x) times v.
    BinaryOperator<double[]> stencil =
        (v, c) ->
            IntStream.range(0, N)
                .mapToDouble(
                    i ->
                        ((i > 0 ? v[i - 1] : 0) - 2 * v[i] + (i < N - 1 ? v[i + 1] : 0)) / (H * H)
                            + c[i] * v[i])
                .toArray();
    UnaryOperator<double[]> exp = u -> Arrays.stream(u).map(Math::exp).toArray();
    UnaryOperator<double[]> value = u -> space.add(stencil.apply(u, space.zero()), exp.apply(u));
    Function<double[], LinearOperator<double[], double[]>> jacobian =
        u -> {
          double[] c = exp.apply(u);
          return LinearOperator.of(
              space, space, v -> stencil.apply(v, c), v -> stencil.apply(v, c));
        };

    // An approximate inverse of J, applied twice, approximates that of J*J.
    var inverse =
        LinearOperator.of(space, space, OwnLinearSolver::poisson, OwnLinearSolver::poisson);
    var problem =
        Problem.of(FrechetDifferentiable.of(space, space, value, jacobian), space.zero())
            .withPreconditioner(inverse.compose(inverse.adjoint()));
    System.out.println("Preconditioned: " + new LevenbergMarquardt().solve(problem).requireRoot());

    // The derivative takes its own undamped steps.
    LeastSquaresSolver<double[], double[]> own = (b, damping) -> damping == 0 ? poisson(b) : null;
    var f = FrechetDifferentiable.of(space, space, value, u -> jacobian.apply(u).withSolver(own));
    System.out.println(
        "Own solver:     " + new LevenbergMarquardt().solve(f, space.zero()).requireRoot());
  }

  /** Inverts the second difference by summing twice. It stands for your multigrid or FFT. */
  static double[] poisson(double[] b) {
    double[] u = new double[N + 1];
    double slope = 0;
    for (int i = 0; i < N; i++) {
      slope += H * b[i];
      u[i + 1] = u[i] + H * slope;
    }
    return IntStream.range(0, N).mapToDouble(i -> u[i] - u[N] * (i + 1) * H).toArray();
  }
}
