package dev.riesz.laws;

import dev.riesz.formula.Equations;
import dev.riesz.internal.Vectors;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Equations as text obey the laws of a derivative. */
class TextLawsTest {
  private static final double[] T = Vectors.tabulate(300, i -> i / 30.0);

  @Test
  void aWeightedFitOfTwoEquations() {
    var f =
        Equations.parse("y = a*exp(-b*t)*cos(w*t) + c", "log(1 + y) = (t/b)^w + erfc(c*t)")
            .on(Map.of("t", T, "y", T))
            .withSigma(Vectors.map(T, t -> 1 + t));
    Laws.check(f, new double[] {2, 0.7, 1.3, 0.4}).orThrow();
  }

  @Test
  void aSystemOfManyUnknowns() {
    String[] chain =
        IntStream.range(1, 50)
            .mapToObj(k -> "u%d - 2*u%d + u%d = sinh(u%2$d)".formatted(k - 1, k, k + 1))
            .toArray(String[]::new);
    var f = Equations.parse(chain).on(Map.of());
    Laws.check(f, Vectors.tabulate(f.unknowns().size(), Math::sin)).orThrow();
  }

  @Test
  void aDifferentialEquationWithAnObservation() {
    double[] t = {0, 1, 2, 3};
    var f = Equations.parse("x'' = -k*sin(x)", "y = g*x^2", "x(1) = 1").on(Map.of("t", t, "y", t));
    Laws.check(f, new double[] {2, 0.7, 0.3}).orThrow();
  }
}
