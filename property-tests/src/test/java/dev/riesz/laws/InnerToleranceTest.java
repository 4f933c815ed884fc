package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A report blames an inner tolerance where there is one, and never for a wrong term. */
@Tag("once")
@net.jqwik.api.Tag("once")
class InnerToleranceTest {
  private static final Pattern ADVICE = Pattern.compile("inner tolerance: withAccuracy\\((.*?)\\)");

  /** The second difference plus a shift, which sets the condition to about 4/shift. */
  private static LinearOperator<double[], double[]> shiftedLaplacian(int n, double shift) {
    var space = EuclideanSpace.of(n);
    UnaryOperator<double[]> a =
        x ->
            Vectors.tabulate(
                n, i -> (2 + shift) * x[i] - (i > 0 ? x[i - 1] : 0) - (i + 1 < n ? x[i + 1] : 0));
    return LinearOperator.of(space, space, a, a);
  }

  private static LinearOperator<double[], double[]> byConjugateGradients(
      LinearOperator<double[], double[]> a, double tolerance) {
    var space = a.domain();
    UnaryOperator<double[]> solve =
        b -> {
          double[] x = space.zero(), r = b, p = b;
          while (space.norm(r) > tolerance * space.norm(b)) {
            double[] image = a.apply(p);
            double square = space.inner(r, r), t = square / space.inner(p, image);
            x = space.combine(1, x, t, p);
            r = space.combine(1, r, -t, image);
            p = space.combine(1, r, space.inner(r, r) / square, p);
          }
          return x;
        };
    return LinearOperator.of(space, space, solve, solve);
  }

  private static void isExcusedOrNamed(Report report) {
    if (report.passed()) {
      return;
    }
    Matcher advice = ADVICE.matcher(report.toString());
    assertThat(advice.find()).as("%s", report).isTrue();
    assertThat(report.toString()).doesNotContain("?.", "?;");
    report.withAccuracy(Double.parseDouble(advice.group(1))).orThrow();
  }

  private static void isNotExcused(Report report, Law law) {
    assertThat(report.failures()).as("%s", report).extracting(Failure::law).contains(law);
    assertThat(report.toString()).doesNotContain("withAccuracy", "?.", "?;");
  }

  @Test
  void aTightSolvePassesAndALooseOneIsNamed() {
    var a = shiftedLaplacian(60, 0.6);
    for (int seed = 1; seed <= 10; seed++) {
      Laws.check(byConjugateGradients(a, 1e-8)).withSeed(seed).orThrow();
      Laws.checkPseudoinverse(a, byConjugateGradients(a, 1e-8)).withSeed(seed).orThrow();
    }
    Report loose = Laws.checkPseudoinverse(a, byConjugateGradients(a, 1e-4));
    assertThat(loose.passed()).isFalse();
    isExcusedOrNamed(loose);
  }

  @Seeded
  @Property(tries = 8)
  void everySolveToAToleranceIsRecognised(
      @ForAll @IntRange(min = 20, max = 400) int n,
      @ForAll @IntRange(max = 2) int decades,
      @ForAll @IntRange(min = 5, max = 11) int digits) {
    var a = shiftedLaplacian(n, Math.pow(10, -decades));
    var inverse = byConjugateGradients(a, Math.pow(10, -digits));
    isExcusedOrNamed(Laws.check(inverse));
    isExcusedOrNamed(Laws.checkPseudoinverse(a, inverse));
  }

  @Test
  void singlePrecisionIsRecognised() {
    var a = shiftedLaplacian(50, 1);
    UnaryOperator<double[]> rounded = x -> Vectors.map(a.apply(x), v -> (float) v);
    isExcusedOrNamed(Laws.check(LinearOperator.of(a.domain(), a.codomain(), rounded, rounded)));
  }

  @Test
  void anAbsoluteToleranceIsNamedAndNotExcused() {
    var a = shiftedLaplacian(50, 1);
    UnaryOperator<double[]> rounded =
        x -> Vectors.map(a.apply(x), v -> 1e-14 * Math.rint(1e14 * v));
    Report report = Laws.check(LinearOperator.of(a.domain(), a.codomain(), rounded, rounded));
    isNotExcused(report, Law.LINEARITY);
    assertThat(report.toString()).contains("absolute tolerance");
  }

  @Seeded
  @Property(tries = 10)
  void aSmallTermWithTheWrongSignInTheAdjointIsNotExcused(
      @ForAll @IntRange(min = 2, max = 200) int n,
      @ForAll @IntRange(min = 3, max = 7) int decades,
      @ForAll boolean besideATightSolve) {
    var laplacian = shiftedLaplacian(n, 1);
    var main = besideATightSolve ? byConjugateGradients(laplacian, 1e-11) : laplacian;
    var space = main.domain();
    double small = Math.pow(10, -decades);
    var wrong =
        LinearOperator.of(
            space,
            space,
            x -> space.combine(1, main.apply(x), small, x),
            y -> space.combine(1, main.apply(y), -small, y));
    isNotExcused(Laws.check(wrong), Law.ADJOINT);
  }

  @Seeded
  @Property(tries = 10)
  void aSmallTermThatIsMissingFromAJacobianIsNotExcused(
      @ForAll @IntRange(min = 2, max = 200) int n,
      @ForAll @IntRange(min = 2, max = 4) int decades,
      @ForAll boolean besideATightSolve) {
    var laplacian = shiftedLaplacian(n, 1);
    var main = besideATightSolve ? byConjugateGradients(laplacian, 1e-11) : laplacian;
    var space = main.domain();
    var wrong =
        FrechetDifferentiable.of(
            space,
            space,
            x -> space.combine(1, main.apply(x), Math.pow(10, -decades), Vectors.map(x, Math::exp)),
            x -> main);
    isNotExcused(Laws.check(wrong, Vectors.tabulate(n, i -> 1 + Math.cos(i) / 2)), Law.TAYLOR);
  }

  @Test
  void aSmallNonlinearTermIsNotExcused() {
    var space = EuclideanSpace.of(10);
    for (DoubleUnaryOperator term :
        List.<DoubleUnaryOperator>of(v -> 1e-7 * Math.abs(v), v -> 1e-18 * v * v * v)) {
      UnaryOperator<double[]> bent = x -> Vectors.map(x, v -> v + term.applyAsDouble(v));
      isNotExcused(Laws.check(LinearOperator.of(space, space, bent, bent)), Law.LINEARITY);
    }
  }
}
