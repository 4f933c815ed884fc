package dev.riesz.laws;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Components;
import dev.riesz.space.OrthonormalSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Explains why (Ax, y) differs from (x, A*y). */
record AdjointHints<X, Y>(LinearOperator<X, Y> a, CheckedSpace<X> in, CheckedSpace<Y> out) {
  /** A pattern must hold on this many pairs of vectors, since one pair always fits some factor. */
  private static final int SAMPLES = 4;

  /**
   * Two dot products count as equal within this relative difference, which leaves room for
   * rounding.
   */
  private static final double SAME_PRODUCT = 1e-9;

  String explain(X x, Y y) {
    List<X> xs = in.draw(SAMPLES);
    List<Y> images = xs.stream().map(a::apply).toList();
    List<Y> ys = out.draw(SAMPLES);
    List<X> adjointImages = ys.stream().map(a::applyAdjoint).toList();
    OptionalDouble c =
        Hints.fit(
            Vectors.tabulate(SAMPLES, k -> in.space.inner(xs.get(k), adjointImages.get(k))),
            Vectors.tabulate(SAMPLES, k -> out.space.inner(images.get(k), ys.get(k))));
    List<String> findings = new ArrayList<>();
    boolean orthonormal =
        in.space instanceof OrthonormalSpace && out.space instanceof OrthonormalSpace;
    if (!orthonormal
        && IntStream.range(0, SAMPLES)
            .allMatch(
                k -> isTranspose(xs.get(k), images.get(k), ys.get(k), adjointImages.get(k)))) {
      findings.add(
          "this is the transpose, not the adjoint (LinearOperator.ofTranspose derives the one from"
              + " the other)");
    }
    if (c.isPresent()) {
      findings.add(
          "in applyAdjoint, " + Hints.factor(c.getAsDouble(), "a missing quadrature weight?"));
    } else {
      locate(x, y).ifPresent(findings::add);
    }
    return findings.isEmpty()
        ? "applyAdjoint is not the adjoint of apply in these inner products: are indices swapped,"
            + " or weights left out?"
        : Hints.join(findings);
  }

  /** Whether the adjoint identity holds in the plain dot product of the components. */
  private boolean isTranspose(X x, Y image, Y y, X adjointImage) {
    if (in.space.components().isEmpty() || out.space.components().isEmpty()) {
      return x instanceof double[] p
          && adjointImage instanceof double[] q
          && image instanceof double[] r
          && y instanceof double[] s
          && sameDot(p, q, r, s);
    }
    Components<X> from = in.space.components().get();
    Components<Y> to = out.space.components().get();
    return sameDot(
        from.toComponents(x),
        from.toComponents(adjointImage),
        to.toComponents(image),
        to.toComponents(y));
  }

  private static boolean sameDot(double[] p, double[] q, double[] r, double[] s) {
    return Math.abs(Vectors.dot(p, q) - Vectors.dot(r, s))
        < SAME_PRODUCT * Math.abs(Vectors.dot(r, s));
  }

  /** Names the components of x and y that cause the defect, if they are few. */
  private Optional<String> locate(X x, Y y) {
    Y image = a.apply(x);
    X adjointImage = a.applyAdjoint(y);
    List<Integer> columns =
        Hints.faultyComponents(
            in.space, x, u -> out.space.inner(a.apply(u), y) - in.space.inner(u, adjointImage));
    List<Integer> rows =
        Hints.faultyComponents(
            out.space, y, w -> out.space.inner(image, w) - in.space.inner(x, a.applyAdjoint(w)));
    List<String> places = new ArrayList<>();
    if (!columns.isEmpty()) {
      places.add(Hints.name(columns) + " of the domain");
    }
    if (!rows.isEmpty()) {
      places.add(Hints.name(rows) + " of the codomain");
    }
    return places.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "apply and applyAdjoint disagree only in "
                + String.join(" and ", places)
                + ": a wrong weight or boundary term there?");
  }
}
