package dev.riesz.laws;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Entrywise;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The axioms of a Hilbert space, and the rules on who may change a vector. */
final class SpaceLaws<V> {
  /** A generator of sparse vectors may give some zeros, but not so many in a row. */
  private static final int MOST_ZEROS = 200;

  private final CheckRun run;
  private final CheckedSpace<V> checked;
  private final HilbertSpace<V> space;

  private SpaceLaws(CheckRun run, CheckedSpace<V> checked) {
    this.run = run;
    this.checked = checked;
    this.space = checked.space;
  }

  static <V> void check(CheckRun run, HilbertSpace<V> space, Function<Random, V> vectors) {
    new SpaceLaws<>(run, new CheckedSpace<>(run, space, vectors)).check();
  }

  private void check() {
    int trials = checked.trials();
    boolean sound =
        run.law(Law.VECTOR_SPACE, this::copies)
            && run.law(Law.ARGUMENTS_UNCHANGED, 2, this::argumentsUnchanged)
            && run.law(Law.RESULTS_KEPT, this::resultsKept)
            && run.law(Law.POSITIVITY, this::positivity)
            && run.law(Law.VECTOR_SPACE, trials, this::vectorSpace)
            && run.law(Law.SYMMETRY, trials, this::symmetry)
            && run.law(Law.BILINEARITY, trials, this::bilinearity);
    if (sound) {
      run.law(Law.IN_PLACE, 2, this::inPlace);
      new BasisLaws<>(run, checked).check();
    }
  }

  /** All other laws work on copies, so copying comes first. */
  private void copies() {
    V x = checked.borrow();
    V copy = checked.copy(x);
    if (x instanceof double[] original && copy instanceof double[] copied) {
      run.expect(
          original.length == copied.length
              && IntStream.range(0, original.length)
                  .noneMatch(i -> Math.abs(original[i] - copied[i]) > 0),
          "0*0 + 1*x = x",
          "combine(a, x, b, y) is not a*x + b*y, or zero() is not zero");
    } else {
      double square = space.inner(x, x);
      run.bound(
          "0*0 + 1*x = x",
          space.inner(copy, copy) - square,
          CheckedSpace.MOST_ROUNDING * Math.abs(square),
          "combine(a, x, b, y) is not a*x + b*y, or zero() is not zero");
    }
  }

  private void argumentsUnchanged() {
    V x = checked.draw();
    V y = checked.draw();
    CheckedSpace.Watch first = checked.watch(x);
    CheckedSpace.Watch second = checked.watch(y);
    BiConsumer<String, Runnable> call =
        (name, operation) -> {
          operation.run();
          first.unchanged(name + " leaves x unchanged", name + " writes into its first vector");
          second.unchanged(name + " leaves y unchanged", name + " writes into its second vector");
        };
    call.accept("inner", () -> space.inner(x, y));
    call.accept("combine", () -> space.combine(run.scalar(), x, run.scalar(), y));
    call.accept("add", () -> space.add(x, y));
    call.accept("subtract", () -> space.subtract(x, y));
    call.accept("scale", () -> space.scale(run.scalar(), x));
    call.accept("norm", () -> space.norm(x));
    call.accept(
        "combineInto", () -> space.combineInto(run.scalar(), x, run.scalar(), y, checked.draw()));
    space.coordinates().ifPresent(c -> call.accept("toCoordinates", () -> c.toCoordinates(x)));
    space.components().ifPresent(c -> call.accept("toComponents", () -> c.toComponents(x)));
  }

  private void resultsKept() {
    V x = checked.draw();
    V y = checked.draw();
    CheckedSpace.Watch sum = checked.watch(space.combine(1, x, 1, y));
    space.combine(2, x, 3, y);
    sum.unchanged("a result outlasts the next call", "combine reuses one buffer for its results");

    CheckedSpace.Watch first = checked.watch(x);
    CheckedSpace.Watch second = checked.watch(y);
    List.of(space.combine(1, x, 0, y), space.combine(0, x, 1, y), space.scale(1, x))
        .forEach(checked::overwrite);
    first.unchanged("a result is a new vector", "combine or scale returns its argument");
    second.unchanged("a result is a new vector", "combine returns its argument");

    V zero = space.zero();
    double before = space.inner(zero, zero);
    checked.overwrite(zero);
    double after = space.inner(space.zero(), space.zero());
    // If the vector is shared, it is the user's, and must be put back.
    space.combineInto(0, x, 0, x, zero);
    run.bound("zero() is a new vector", after - before, 0, "zero() returns one shared vector");
  }

  private void positivity() {
    double largest = 0;
    for (int trial = 0; trial < checked.trials() || (largest == 0 && trial < MOST_ZEROS); trial++) {
      V x = checked.draw();
      double square = space.inner(x, x);
      run.expect(square >= 0, "(x, x) >= 0", "(x, x) is " + square + ": a negative or NaN weight?");
      double norm = space.norm(x);
      run.bound(
          "|x|^2 = (x, x)",
          norm * norm - square,
          checked.allowance(x, x),
          "norm does not follow inner");
      largest = Math.max(largest, square);
    }
    run.expect(largest > 0, "(x, x) > 0", "inner is zero, or the generator gives only zeros");
    space.components().ifPresent(this::definite);
    // Where there are coordinates, their laws show that (x, x) is a sum of squares. An entrywise
    // space of ours is such a sum too, and each of its inner products may be a job on a cluster.
    if (space.coordinates().isEmpty() && !(space instanceof Entrywise<?>)) {
      new Definiteness<>(run, checked).check();
    }
  }

  /**
   * Tries a constant and the unit vectors. These are the likely members of the null space of a
   * seminorm, which a random vector never meets.
   */
  private void definite(Components<V> entries) {
    int n = entries.dimension();
    V constant = entries.fromComponents(Vectors.filled(n, 1));
    run.expect(
        space.inner(constant, constant) > 0,
        "(x, x) > 0 for constant x",
        "a seminorm, such as H1 without its L2 term?");
    for (int i : BasisLaws.indices(run, n)) {
      V unit = entries.fromComponents(Vectors.unit(n, i));
      run.expect(
          space.inner(unit, unit) > 0,
          "(x, x) > 0",
          "the weight of component " + i + " is not positive");
    }
  }

  private void vectorSpace() {
    List<V> v = checked.draw(3);
    V x = v.get(0);
    V y = v.get(1);
    V z = v.get(2);
    double a = run.scalar();
    double b = run.scalar();
    double slack = 4 * (checked.slack(x) + checked.slack(y) + checked.slack(z));
    V zero = space.zero();
    V mix = space.combine(a, x, b, y);
    V sum = space.combine(1, x, 1, y);
    V ax = space.combine(a, x, 0, y);
    run.bound(
        "x + 0 = x",
        checked.distance(space.combine(1, x, 1, zero), x),
        slack,
        "zero() is not zero");
    run.bound(
        "x - x = 0", space.norm(space.combine(1, x, -1, x)), slack, "combine is not a*x + b*y");
    same("ax + by = by + ax", mix, space.combine(b, y, a, x), slack, "combine");
    same(
        "(x + y) + z = x + (y + z)",
        space.combine(1, sum, 1, z),
        space.combine(1, x, 1, space.combine(1, y, 1, z)),
        slack,
        "combine");
    same(
        "a(x + y) = ax + ay",
        space.combine(a, sum, 0, z),
        space.combine(a, x, a, y),
        slack,
        "combine");
    same(
        "(a + b)x = ax + bx",
        space.combine(a + b, x, 0, z),
        space.combine(a, x, b, x),
        slack,
        "combine");
    same(
        "(ba)x + by = b(ax) + by",
        space.combine(b * a, x, b, y),
        space.combine(b, ax, b, y),
        slack,
        "combine");
    same("add(x, y) = x + y", space.add(x, y), sum, slack, "add");
    same(
        "subtract(x, y) = x - y",
        space.subtract(x, y),
        space.combine(1, x, -1, y),
        slack,
        "subtract");
    same("scale(a, x) = ax", space.scale(a, x), ax, slack, "scale");
  }

  private void same(String claim, V left, V right, double slack, String method) {
    run.bound(claim, checked.distance(left, right), slack, method + " computes something else");
  }

  private void symmetry() {
    List<V> v = checked.draw(2);
    run.bound(
        "(x, y) = (y, x)",
        space.inner(v.get(0), v.get(1)) - space.inner(v.get(1), v.get(0)),
        checked.allowance(v.get(0), v.get(1)),
        "the Gram matrix is not symmetric");
  }

  private void bilinearity() {
    List<V> v = checked.draw(3);
    V z = v.get(2);
    double a = run.scalar();
    double b = run.scalar();
    run.bound(
        "(ax + by, z) = a(x, z) + b(y, z)",
        space.inner(space.combine(a, v.get(0), b, v.get(1)), z)
            - a * space.inner(v.get(0), z)
            - b * space.inner(v.get(1), z),
        2 * (checked.allowance(v.get(0), z) + checked.allowance(v.get(1), z)),
        "inner is not linear: a square root, an absolute value or an offset?");
  }

  private void inPlace() {
    List<V> v = checked.draw(3);
    V x = v.get(0);
    V y = v.get(1);
    double a = run.scalar();
    double slack = 4 * (checked.slack(x) + checked.slack(y));
    // An implementation is likely to treat the coefficients 0 and 1 as special cases.
    for (double[] c : new double[][] {{a, run.scalar()}, {1, 0}, {0, 1}, {1, a}}) {
      V expected = space.combine(c[0], x, c[1], y);
      V result = space.combineInto(c[0], x, c[1], y, checked.copy(v.get(2)));
      run.bound(
          "combineInto = combine",
          checked.distance(result, expected),
          slack,
          "combineInto differs from combine: does it add to the target's old contents?");
      CheckedSpace.Watch first = checked.watch(x);
      CheckedSpace.Watch second = checked.watch(y);
      space.combineInto(2, result, 1, expected, result);
      first.unchanged("the result aliases only the target", "combineInto returns x");
      second.unchanged("the result aliases only the target", "combineInto returns y");

      String hint = "combineInto overwrites the target before it has read the aliased argument";
      V left = checked.copy(x);
      V right = checked.copy(y);
      V both = checked.copy(x);
      run.bound(
          "combineInto = combine when the target is x",
          checked.distance(space.combineInto(c[0], left, c[1], y, left), expected),
          slack,
          hint);
      run.bound(
          "combineInto = combine when the target is y",
          checked.distance(space.combineInto(c[0], x, c[1], right, right), expected),
          slack,
          hint);
      run.bound(
          "combineInto = combine when the target is x and y",
          checked.distance(
              space.combineInto(c[0], both, c[1], both, both), space.combine(c[0], x, c[1], x)),
          slack,
          hint);
    }
  }
}
