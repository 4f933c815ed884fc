package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.Operators;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Each fault is caught, first by the law that it breaks, with a hint that names its cause. */
class PlantedFaultsTest {
  private static final EuclideanSpace R3 = EuclideanSpace.of(3);
  private static final WeightedSpace W3 = WeightedSpace.of(1, 4, 9);
  private static final Matrix M = Matrix.ofRows(new double[][] {{1, 2, 0}, {-1, 3, 1}, {2, 0, 5}});
  private static final LinearOperator<double[], double[]> A = LinearOperator.ofMatrix(W3, W3, M);
  private static final LinearOperator<double[], double[]> SINGULAR =
      Operators.diagonal(R3, 2, 4, 0);
  private static final double[] POINT = {0.3, -0.7, 1.1};
  private static final Function<Random, double[]> VECTORS = Generators.vectors(R3);

  private static void caught(Report report, Law law, String hint) {
    assertThat(report.passed()).as("%s", report).isFalse();
    assertThat(report.failures().get(0).law()).as("%s", report).isEqualTo(law);
    assertThat(report.failures().get(0).hint()).contains(hint);
  }

  /** A sound space, for a fault to override. */
  private static class Plain implements HilbertSpace<double[]> {
    @Override
    public double[] zero() {
      return new double[3];
    }

    @Override
    public double[] combine(double a, double[] x, double b, double[] y) {
      return R3.combine(a, x, b, y);
    }

    @Override
    public double inner(double[] x, double[] y) {
      return W3.inner(x, y);
    }
  }

  private static Report withInner(ToDoubleBiFunction<double[], double[]> inner) {
    return Laws.check(
        new Plain() {
          @Override
          public double inner(double[] x, double[] y) {
            return inner.applyAsDouble(x, y);
          }
        },
        VECTORS);
  }

  /** A sound operator, for a fault to override. */
  private static class Dense implements LinearOperator<double[], double[]> {
    @Override
    public HilbertSpace<double[]> domain() {
      return W3;
    }

    @Override
    public HilbertSpace<double[]> codomain() {
      return W3;
    }

    @Override
    public double[] apply(double[] x) {
      return A.apply(x);
    }

    @Override
    public double[] applyAdjoint(double[] y) {
      return A.applyAdjoint(y);
    }
  }

  /** A sound map, for a fault to override. */
  private static class Sine implements FrechetDifferentiable<double[], double[]> {
    @Override
    public HilbertSpace<double[]> domain() {
      return W3;
    }

    @Override
    public HilbertSpace<double[]> codomain() {
      return W3;
    }

    @Override
    public double[] apply(double[] x) {
      return Vectors.map(x, Math::sin);
    }

    @Override
    public LinearOperator<double[], double[]> derivative(double[] x) {
      return Operators.diagonal(W3, Vectors.map(x, Math::cos));
    }
  }

  @Test
  void theUnalteredSubjectsPass() {
    Laws.check(new Plain(), VECTORS).orThrow();
    Laws.check(new Dense()).orThrow();
    Laws.check(new Sine(), POINT).orThrow();
    inverse(0, 0, 0).orThrow();
  }

  @Test
  void combineWritesIntoItsArgument() {
    var space =
        new Plain() {
          @Override
          public double[] combine(double a, double[] x, double b, double[] y) {
            return R3.combineInto(a, x, b, y, x);
          }
        };
    caught(Laws.check(space, VECTORS), Law.ARGUMENTS_UNCHANGED, "combine writes into its first");
  }

  @Test
  void sharedZero() {
    double[] zero = new double[3];
    var space =
        new Plain() {
          @Override
          public double[] zero() {
            return zero;
          }

          @Override
          public double[] combineInto(double a, double[] x, double b, double[] y, double[] target) {
            return R3.combineInto(a, x, b, y, target);
          }
        };
    caught(Laws.check(space, VECTORS), Law.RESULTS_KEPT, "one shared vector");
  }

  @Test
  void subtractionTheWrongWayRound() {
    var space =
        new Plain() {
          @Override
          public double[] subtract(double[] x, double[] y) {
            return R3.subtract(y, x);
          }
        };
    caught(Laws.check(space, VECTORS), Law.VECTOR_SPACE, "subtract computes something else");
  }

  @Test
  void negativeInnerProduct() {
    caught(withInner((x, y) -> -W3.inner(x, y)), Law.POSITIVITY, "negative");
  }

  @Test
  void asymmetricGramMatrix() {
    caught(withInner((x, y) -> W3.inner(x, y) + 0.01 * x[0] * y[1]), Law.SYMMETRY, "not symmetric");
  }

  @Test
  void absoluteValueInTheInnerProduct() {
    caught(withInner((x, y) -> Math.abs(W3.inner(x, y))), Law.BILINEARITY, "an absolute value");
  }

  @Test
  void combineIntoIgnoresAliasing() {
    var space =
        new Plain() {
          @Override
          public double[] combineInto(double a, double[] x, double b, double[] y, double[] target) {
            Arrays.setAll(target, i -> a * x[i]);
            Arrays.setAll(target, i -> target[i] + b * y[i]);
            return target;
          }
        };
    caught(Laws.check(space, VECTORS), Law.IN_PLACE, "aliased argument");
  }

  @Test
  void coordinatesWithoutTheSquareRoot() {
    var space =
        new Plain() {
          @Override
          public Optional<Coordinates<double[]>> coordinates() {
            return WeightedSpace.of(1, 16, 81).coordinates();
          }
        };
    caught(Laws.check(space), Law.ISOMETRY, "square root of a weight");
  }

  @Test
  void gramMapWithOneWrongWeight() {
    var space =
        new Plain() {
          @Override
          public Optional<Components<double[]>> components() {
            return WeightedSpace.of(1, 4, 18).components();
          }
        };
    caught(Laws.check(space), Law.COMPONENTS, "only in component 2");
  }

  @Test
  void transposeForAdjoint() {
    caught(
        Laws.check(LinearOperator.of(W3, W3, M::times, M.transpose()::times)),
        Law.ADJOINT,
        "the transpose, not the adjoint");
  }

  @Test
  void missingQuadratureWeight() {
    caught(
        Laws.check(LinearOperator.of(W3, W3, A::apply, A.times(0.01)::applyAdjoint)),
        Law.ADJOINT,
        "constant factor 0.01");
  }

  @Test
  void wrongSignInTheAdjoint() {
    caught(
        Laws.check(LinearOperator.of(W3, W3, A::apply, A.times(-1)::applyAdjoint)),
        Law.ADJOINT,
        "the sign is wrong");
  }

  @Test
  void missingHalfAtTheTrapezoidsEnds() {
    Grid grid = Grid.trapezoid(0, 1, 101);
    var integral =
        LinearOperator.of(
            grid.l2(),
            EuclideanSpace.of(1),
            x -> new double[] {0.01 * Arrays.stream(x).sum()},
            y -> grid.sample(t -> y[0]));
    caught(Laws.check(integral), Law.ADJOINT, "components 0, 100 of the domain");
  }

  @TestFactory
  Stream<DynamicTest> adjointWrongInTheEighthDigit() {
    return Cases.atEveryScale(
        (random, scale) ->
            caught(
                Laws.check(
                    LinearOperator.of(
                        W3, W3, A.times(scale)::apply, A.times(scale * (1 + 1e-8))::applyAdjoint)),
                Law.ADJOINT,
                "constant factor"));
  }

  @Test
  void affineOperator() {
    caught(
        Laws.check(LinearOperator.of(W3, W3, A.minus(POINT)::apply, A::applyAdjoint)),
        Law.LINEARITY,
        "affine");
  }

  @Test
  void clippedOperator() {
    UnaryOperator<double[]> clip = x -> Vectors.map(x, u -> Math.max(-1e3, Math.min(1e3, u)));
    caught(Laws.check(LinearOperator.of(W3, W3, clip, clip)), Law.LINEARITY, "not linear");
  }

  @Test
  void operatorChangesItsArgument() {
    UnaryOperator<double[]> twice = x -> R3.combineInto(1, x, 1, x, x);
    caught(
        Laws.check(LinearOperator.of(W3, W3, twice, twice)),
        Law.ARGUMENTS_UNCHANGED,
        "apply writes into its argument");
  }

  @Test
  void operatorReusesItsBuffer() {
    double[] buffer = new double[3];
    caught(
        Laws.check(LinearOperator.of(W3, W3, x -> A.applyInto(x, buffer), A::applyAdjoint)),
        Law.RESULTS_KEPT,
        "one buffer");
  }

  @Test
  void applyIntoAddsToItsTarget() {
    var a =
        new Dense() {
          @Override
          public double[] applyInto(double[] x, double[] target) {
            return R3.combineInto(1, apply(x), 1, target, target);
          }
        };
    caught(Laws.check(a), Law.IN_PLACE, "old contents");
  }

  @Test
  void applyIntoIgnoresAliasing() {
    var a =
        new Dense() {
          @Override
          public double[] applyInto(double[] x, double[] target) {
            Arrays.setAll(target, i -> apply(x)[i]);
            return target;
          }
        };
    caught(Laws.check(a), Law.IN_PLACE, "aliased argument");
  }

  @Test
  void transposedMatrixBehindAnOperator() {
    var a =
        new Dense() {
          @Override
          public Optional<Matrix> matrix() {
            return Optional.of(M.transpose());
          }
        };
    caught(Laws.check(a), Law.MATRIX, "matrix()");
  }

  @Test
  void operatorReturnsNaN() {
    caught(
        Laws.check(LinearOperator.of(W3, W3, x -> new double[] {0, Double.NaN, 0}, y -> y)),
        Law.FINITE,
        "NaN");
  }

  @Test
  void operatorThrows() {
    caught(
        Laws.check(LinearOperator.of(W3, W3, x -> new double[] {x[3], 0, 0}, y -> y)),
        Law.FINITE,
        "ArrayIndexOutOfBounds");
  }

  /** Each of the three entries, which are zero in the true inverse, breaks one identity alone. */
  private static Report inverse(double second, double third, double fourth) {
    return Laws.checkPseudoinverse(
        SINGULAR,
        LinearOperator.ofMatrix(
            new double[][] {{0.5, 0, third}, {0, 0.25, 0}, {fourth, 0, second}}));
  }

  private static void caughtAlone(Report report, Law identity, String hint) {
    caught(report, identity, hint);
    assertThat(
            report.failures().stream()
                .map(Failure::law)
                .filter(law -> law.name().startsWith("PENROSE")))
        .containsExactly(identity);
  }

  @Test
  void inverseOfTooLowARank() {
    caughtAlone(
        Laws.checkPseudoinverse(SINGULAR, Operators.diagonal(R3, 0, 0.25, 0)),
        Law.PENROSE_1,
        "misses part of the range");
  }

  @Test
  void inverseOfTooHighARank() {
    caughtAlone(inverse(1, 0, 0), Law.PENROSE_2, "higher rank");
  }

  @Test
  void inverseThatIsNotLeastSquares() {
    caughtAlone(inverse(0, 1, 0), Law.PENROSE_3, "does not minimise the residual");
  }

  @Test
  void inverseThatIsNotLeastNorm() {
    Report report = inverse(0, 0, 1);
    caughtAlone(report, Law.PENROSE_4, "does not minimise the norm");
    assertThat(report.failures())
        .extracting(Failure::law)
        .contains(Law.LEAST_NORM, Law.INVOLUTION, Law.ADJOINT_COMMUTES);
  }

  @Test
  void inverseBetweenOtherSpaces() {
    caught(
        Laws.checkPseudoinverse(SINGULAR, Operators.diagonal(W3, 0.5, 0.25, 0)),
        Law.SPACES,
        "differs from");
  }

  @Test
  void obliqueProjector() {
    UnaryOperator<double[]> mean = x -> Vectors.filled(3, (x[0] + x[1] + x[2]) / 3);
    caught(
        Laws.checkProjector(LinearOperator.ofTranspose(W3, W3, mean, mean)),
        Law.SELF_ADJOINT,
        "oblique");
  }

  @Test
  void projectorOnAVectorThatIsNotNormalised() {
    UnaryOperator<double[]> p = x -> W3.scale(W3.inner(x, POINT), POINT);
    caught(Laws.checkProjector(LinearOperator.of(W3, W3, p, p)), Law.IDEMPOTENT, "not normalised");
  }

  @Test
  void projectorsThatLeaveAGap() {
    caught(
        Laws.checkComplementary(Operators.diagonal(W3, 1, 0, 0), Operators.diagonal(W3, 0, 1, 0)),
        Law.COMPLEMENTARY,
        "do not fill the space");
  }

  @TestFactory
  Stream<DynamicTest> derivativeWrongByOnePercent() {
    return Cases.atEveryScale(
        (random, scale) ->
            caught(
                Laws.check(
                    Operators.pointwise(
                        W3, u -> Math.sin(u / scale), u -> 1.01 * Math.cos(u / scale) / scale),
                    Vectors.times(scale, POINT)),
                Law.TAYLOR,
                "constant factor 1.01"));
  }

  @Test
  void wrongEntryInATinyRowOfTheJacobian() {
    var f =
        FrechetDifferentiable.ofJacobian(
            R3,
            R3,
            x -> new double[] {x[0] * x[1], Math.exp(x[2]), 1e-9 * x[0] * x[2]},
            x ->
                new double[][] {
                  {x[1], x[0], 0}, {0, 0, Math.exp(x[2])}, {-1e-9 * x[2], 0, 1e-9 * x[0]}
                });
    caught(Laws.check(f, POINT), Law.TAYLOR, "component 2 of F with respect to component 0 of x");
  }

  @Test
  void adjointWrongInATinyColumn() {
    var f =
        LinearOperator.of(
            R3,
            R3,
            Operators.diagonal(R3, 1, 1, 1e-12)::apply,
            Operators.diagonal(R3, 1, 1, 2e-12)::apply);
    caught(Laws.check(f, new double[] {1, 1, 1e12}), Law.ADJOINT, "component 2");
  }

  @Test
  void kinkAtThePoint() {
    caught(
        Laws.check(Operators.pointwise(W3, Math::abs, Math::signum), new double[] {1, 0, -1}),
        Law.TAYLOR,
        "kink");
  }

  @Test
  void derivativeReadsWhatApplyOverwrites() {
    double[] cosines = new double[3];
    var f =
        new Sine() {
          @Override
          public double[] apply(double[] x) {
            Arrays.setAll(cosines, i -> Math.cos(x[i]));
            return super.apply(x);
          }

          @Override
          public LinearOperator<double[], double[]> derivative(double[] x) {
            apply(x);
            return LinearOperator.of(
                W3, W3, v -> Vectors.product(cosines, v), w -> Vectors.product(cosines, w));
          }
        };
    caught(Laws.check(f, POINT), Law.DERIVATIVE_KEPT, "state that apply overwrites");
  }

  @Test
  void linearizeDisagreesWithApply() {
    var f =
        new Sine() {
          @Override
          public Linearization<double[], double[]> linearize(double[] x) {
            return new Linearization<>(Vectors.map(x, Math::tan), () -> derivative(x));
          }
        };
    caught(Laws.check(f, POINT), Law.LINEARIZATION, "another value");
  }

  @Test
  void wrongDerivativeBesideALargeOffset() {
    caught(
        Laws.check(Operators.pointwise(W3, u -> 1e12 + 3 * u, u -> 3.03), POINT),
        Law.TAYLOR,
        "constant factor 1.01");
  }

  @Test
  void slopeOfAConstant() {
    caught(Laws.check(Operators.pointwise(W3, u -> 2, u -> 1), POINT), Law.TAYLOR, "F is constant");
  }

  @Test
  void coordinatesWithOneDimensionTooMany() {
    var padded =
        new Coordinates<double[]>() {
          @Override
          public int dimension() {
            return 4;
          }

          @Override
          public double[] toCoordinates(double[] x) {
            return Arrays.copyOf(W3.toCoordinates(x), 4);
          }

          @Override
          public double[] fromCoordinates(double[] c) {
            return W3.fromCoordinates(Arrays.copyOf(c, 3));
          }
        };
    var space =
        new Plain() {
          @Override
          public Optional<Coordinates<double[]>> coordinates() {
            return Optional.of(padded);
          }
        };
    caught(Laws.check(space), Law.PARSEVAL, "dimension() too large");
  }
}
