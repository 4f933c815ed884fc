package dev.riesz.laws;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.Problem;

/**
 * The equation φ(Ax) = φ(Ar) + e from the start 0, where φ(v) = v + bend·sin(v)/10 acts on
 * components. φ rises, so the derivative has the rank of A everywhere.
 *
 * @param linear A
 * @param root r
 * @param bend from 0 to 9
 * @param misfit the multiple of an uneven vector e that is added to the data
 */
public record ProblemCase(OperatorCase linear, VectorCase root, int bend, int misfit) {
  /** Returns the problem. */
  public Problem<double[], double[]> problem() {
    LinearOperator<double[], double[]> a = linear.operator();
    double[] image = a.apply(root.in(a.domain()));
    double size = Math.max(Vectors.maxAbs(image), Math.pow(10, linear.scale()) * 1e-3);
    var f =
        Autodiff.pointwise(a.codomain(), v -> v.plus(v.div(size).sin().times(size * bend / 10)))
            .compose(a);
    return Problem.of(
        f.minus(
            a.codomain()
                .add(
                    f.apply(root.in(a.domain())),
                    Vectors.tabulate(image.length, i -> misfit * size / 10 * Math.cos(i * i)))),
        a.domain().zero());
  }
}
