package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** The laws of a space's optional capabilities: coordinates and components. */
final class BasisLaws<V> {
  /** Up to this dimension every basis vector is tried. */
  private static final int FEW = 64;

  /** In a larger space this many are drawn, besides the first and the last. */
  private static final int SAMPLED_INDICES = 6;

  private final CheckRun run;
  private final CheckedSpace<V> checked;
  private final HilbertSpace<V> space;

  BasisLaws(CheckRun run, CheckedSpace<V> checked) {
    this.run = run;
    this.checked = checked;
    this.space = checked.space;
  }

  /** All indices below n if they are few; else the two ends and a sample. */
  static int[] indices(CheckRun run, int n) {
    return n <= FEW
        ? IntStream.range(0, n).toArray()
        : IntStream.concat(IntStream.of(0, n - 1), run.random.ints(SAMPLED_INDICES, 0, n))
            .toArray();
  }

  void check() {
    space
        .coordinates()
        .ifPresent(
            c -> {
              if (run.law(Law.ISOMETRY, checked.trials(), () -> isometry(c))) {
                run.law(Law.PARSEVAL, () -> parseval(c));
              }
            });
    space
        .components()
        .ifPresent(c -> run.law(Law.COMPONENTS, checked.trials(), () -> components(c)));
  }

  /** The error to allow in x after a product with the Gram matrix and a solve with it. */
  private double roundTripSlack(V x) {
    double norm = checked.norm(x);
    return norm == 0 ? 0 : checked.allowance(x, x) / norm;
  }

  private void isometry(Coordinates<V> c) {
    List<V> v = checked.draw(2);
    V x = v.get(0);
    V y = v.get(1);
    ToDoubleBiFunction<V, V> dot =
        (p, q) ->
            Vectors.dot(
                Checks.length(c.toCoordinates(p), c.dimension(), "toCoordinates(x)"),
                c.toCoordinates(q));
    for (V other : v) {
      run.bound(
          "(x, y) = the dot product of the coordinates",
          dot.applyAsDouble(x, other) - space.inner(x, other),
          checked.allowance(x, other),
          () ->
              Hints.innerProduct(checked, "the dot product of the coordinates", dot)
                  + " (coordinates take the square root of a weight)");
    }
    inverts("fromCoordinates(toCoordinates(x)) = x", y, c::toCoordinates, c::fromCoordinates);
  }

  private void parseval(Coordinates<V> c) {
    V x = checked.draw();
    double[] coordinates = c.toCoordinates(x);
    double norm = checked.norm(x);
    double sum = 0;
    double slack = checked.allowance(x, x);
    for (int i : indices(run, c.dimension())) {
      V unit = c.fromCoordinates(Vectors.unit(c.dimension(), i));
      double product = space.inner(x, unit);
      double allowed = checked.allowance(x, unit);
      run.bound(
          "(x, e_i) = coordinate i of x",
          product - coordinates[i],
          allowed,
          "basis vector " + i + " does not match its coordinate");
      run.bound(
          "|e_i| = 1",
          space.inner(unit, unit) - 1,
          checked.allowance(unit, unit),
          "basis vector " + i + " is not a unit vector: is dimension() too large?");
      sum += product * product;
      slack += 2 * norm * allowed;
    }
    if (c.dimension() <= FEW) {
      run.bound(
          "the sum of (x, e_i)^2 = |x|^2", sum - norm * norm, slack, "the basis is not complete");
    }
  }

  private void components(Components<V> c) {
    int n = c.dimension();
    Checks.finite(Checks.length(c.weights(), n, "weights()"), "weights()");
    List<V> v = checked.draw(2);
    V x = v.get(0);
    V y = v.get(1);
    inverts("fromComponents(toComponents(x)) = x", x, c::toComponents, c::fromComponents);
    double[] entries = Checks.length(c.toComponents(x), n, "toComponents(x)");
    double a = run.scalar();
    run.bound(
        "components are linear",
        checked.distance(
            c.fromComponents(Vectors.combine(a, entries, 1, c.toComponents(y), new double[n])),
            space.combine(a, x, 1, y)),
        2 * (roundTripSlack(x) + roundTripSlack(y)),
        "toComponents is not linear");

    double[] before = entries.clone();
    double[] image = c.gram(entries);
    double[] imageBefore = image.clone();
    double[] back = c.gramInverse(image);
    run.expect(
        Arrays.equals(entries, before) && Arrays.equals(image, imageBefore),
        "gram and gramInverse leave their argument unchanged",
        "one of them writes into its argument");
    ToDoubleBiFunction<V, V> form =
        (p, q) -> Vectors.dot(c.toComponents(p), c.gram(c.toComponents(q)));
    run.bound(
        "(x, y) = x'Gy",
        form.applyAsDouble(x, y) - space.inner(x, y),
        checked.allowance(x, y),
        () -> Hints.innerProduct(checked, "gram", form));
    // Tested against y: a solve leaves a small residual, but need not leave a small error.
    run.bound(
        "gramInverse(gram(x)) = x",
        space.inner(space.subtract(c.fromComponents(back), x), y),
        checked.allowance(x, y),
        () ->
            format(
                "gramInverse does not invert gram, least of all in component %d",
                Hints.largest(Vectors.combine(1, back, -1, entries, new double[n]))));
  }

  /** Checks that two maps are inverse, and that neither shares an array with a vector. */
  private void inverts(String claim, V x, Function<V, double[]> to, Function<double[], V> from) {
    V own = checked.copy(x);
    CheckedSpace.Watch argument = checked.watch(own);
    double[] array = to.apply(own);
    double[] before = array.clone();
    V back = from.apply(array);
    run.bound(claim, checked.distance(back, x), roundTripSlack(x), "the two maps are not inverse");
    run.expect(
        Arrays.equals(array, before),
        "the array is left unchanged",
        "the map from an array writes into it");
    CheckedSpace.Watch result = checked.watch(back);
    Arrays.fill(array, 1);
    argument.unchanged(
        "the array is a new one", "the map to an array returns the vector's own storage");
    result.unchanged("the vector is a new one", "the map from an array keeps that array");
  }
}
