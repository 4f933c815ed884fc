package dev.riesz.operator;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Checks;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import dev.riesz.space.internal.Uncopied;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A linear operator that is given by a map M on {@link Components} and its transpose. This is the
 * one place where adjoints are derived: A* = G⁻¹MᵀH, for the Gram matrices G of the domain and H of
 * the codomain.
 */
final class ComponentOperator<X, Y> implements LinearOperator<X, Y> {
  private final HilbertSpace<X> domain;
  private final HilbertSpace<Y> codomain;
  private final Components<X> in;
  private final Components<Y> out;
  private final UnaryOperator<double[]> forward;
  private final UnaryOperator<double[]> transpose;
  private final @Nullable Matrix matrix;

  ComponentOperator(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      UnaryOperator<double[]> forward,
      UnaryOperator<double[]> transpose,
      @Nullable Matrix matrix) {
    this.domain = domain;
    this.codomain = codomain;
    this.in = Spaces.components(domain, "deriving an adjoint");
    this.out = Spaces.components(codomain, "deriving an adjoint");
    this.forward = forward;
    this.transpose = transpose;
    this.matrix = matrix;
    if (matrix != null
        && (matrix.rowCount() != out.dimension() || matrix.columnCount() != in.dimension())) {
      throw new IllegalArgumentException(
          format(
              "the matrix has %d rows of length %d, but a map from %s to %s needs %d rows of length"
                  + " %d",
              matrix.rowCount(),
              matrix.columnCount(),
              domain,
              codomain,
              out.dimension(),
              in.dimension()));
    }
  }

  @Override
  public HilbertSpace<X> domain() {
    return domain;
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return codomain;
  }

  @Override
  public Y apply(X x) {
    if (matrix != null) {
      return Uncopied.fromComponents(out, matrix.times(Uncopied.toComponents(in, x)));
    }
    double[] image = forward.apply(in.toComponents(x));
    return out.fromComponents(Checks.length(image, out.dimension(), "the operator's result"));
  }

  @Override
  public X applyAdjoint(Y y) {
    double[] functional = transpose.apply(out.gram(out.toComponents(y)));
    return in.fromComponents(
        in.gramInverse(Checks.length(functional, in.dimension(), "the transpose's result")));
  }

  @Override
  public Optional<Matrix> matrix() {
    return Optional.ofNullable(matrix);
  }
}
