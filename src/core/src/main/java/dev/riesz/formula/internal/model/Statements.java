package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.formula.internal.syntax.Expression.Name;
import dev.riesz.formula.internal.syntax.Parser;
import dev.riesz.formula.internal.syntax.Relation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the user wrote, parsed, before any data say what the names are.
 *
 * @param definitions the named expressions, each as name = expression
 * @param time the name of the column of times, if it was given
 */
public record Statements(
    List<Relation> equations,
    Map<String, Relation> definitions,
    List<Relation> constraints,
    List<Relation> starts,
    @Nullable String time) {
  /**
   * The deepest tree, once definitions are put in. A text at the parser's limit makes four levels
   * of tree for each of its own, so only a long run of definitions can reach this.
   */
  private static final int DEEPEST = 5 * Parser.DEEPEST;

  public static Statements of(List<Relation> equations) {
    return new Statements(equations, Map.of(), List.of(), List.of(), null);
  }

  public Statements withDefinition(Relation definition) {
    if (!(definition.left() instanceof Name name) || name.primes() > 0) {
      throw definition.left().place().error("expected a name to define, as in k = 2*pi/T");
    }
    Map<String, Relation> more = new LinkedHashMap<>(definitions);
    if (more.put(name.name(), definition) != null) {
      throw name.place().error("%s is defined twice", name.name());
    }
    return new Statements(equations, more, constraints, starts, time);
  }

  public Statements withConstraints(List<Relation> more) {
    return new Statements(equations, definitions, joined(constraints, more), starts, time);
  }

  public Statements withStart(Relation start) {
    if (!(start.left() instanceof Name || start.left() instanceof Expression.ValueAt)) {
      throw start.left().place().error("expected the name of an unknown, as in a = 1");
    }
    return new Statements(
        equations, definitions, constraints, joined(starts, List.of(start)), time);
  }

  public Statements withTime(String name) {
    return new Statements(equations, definitions, constraints, starts, name);
  }

  private static List<Relation> joined(List<Relation> first, List<Relation> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** The sides of the equations, and then those of the constraints. */
  List<Expression> sides() {
    return joined(equations, constraints).stream()
        .flatMap(r -> Stream.of(r.left(), r.right()))
        .toList();
  }

  /** Returns the names that no definition explains, in the order of first appearance. */
  public List<String> names() {
    return namesIn(sides());
  }

  /** The same for some expressions. */
  public List<String> namesIn(List<Expression> expressions) {
    return walk(expressions).stream()
        .flatMap(e -> e instanceof Name name ? Stream.of(name.name()) : Stream.empty())
        .distinct()
        .toList();
  }

  /** Returns the highest number of primes on each name that has any. */
  public Map<String, Integer> orders() {
    Map<String, Integer> orders = new LinkedHashMap<>();
    for (Expression e : walk(sides())) {
      if (e instanceof Name name && name.primes() > 0) {
        orders.merge(name.name(), name.primes(), Math::max);
      }
    }
    return orders;
  }

  /** Returns each use in the equations of a function's value at a point, such as A(0). */
  List<Expression.ValueAt> valuesAtPoints() {
    return walk(sides().subList(0, 2 * equations.size())).stream()
        .flatMap(e -> e instanceof Expression.ValueAt at ? Stream.of(at) : Stream.empty())
        .toList();
  }

  /**
   * Whether e is Euler's number, as far as the texts decide that: it has no start, and it occurs
   * only as the base of powers whose exponents hold a name.
   */
  boolean allowEulersNumber() {
    int bare = 0;
    for (Expression e : walk(sides())) {
      if (isE(e)) {
        bare++;
      } else if (e instanceof Expression.Power power
          && isE(power.base())
          && holdsName(power.exponent())) {
        bare--;
      }
    }
    return bare == 0
        && !definitions.containsKey("e")
        && starts.stream().noneMatch(start -> isE(start.left()));
  }

  static boolean isE(Expression e) {
    return e instanceof Name name && name.spelling().equals("e");
  }

  private static boolean holdsName(Expression e) {
    List<Expression> inside = new ArrayList<>();
    e.forEach(inside::add);
    return inside.stream().anyMatch(part -> part instanceof Name);
  }

  /**
   * Returns some expressions and all that is inside them, in the order of the text. A defined name
   * gives way to its definition at its first use, and is left out after.
   */
  List<Expression> walk(List<Expression> expressions) {
    List<Expression> found = new ArrayList<>();
    Map<String, Integer> heights = new HashMap<>();
    expressions.forEach(e -> visit(e, 0, heights, found));
    return found;
  }

  /**
   * Returns the height of the expression's tree.
   *
   * @param heights that of each definition met so far, or 0 while it is being walked
   */
  private int visit(Expression e, int depth, Map<String, Integer> heights, List<Expression> found) {
    requireShallow(depth, e);
    Relation definition = e instanceof Name name ? definitions.get(name.name()) : null;
    if (definition == null) {
      found.add(e);
      int height = 0;
      for (Expression part : e.parts()) {
        height = Math.max(height, visit(part, depth + 1, heights, found));
      }
      return height + 1;
    }
    Name name = (Name) e;
    if (name.primes() > 0) {
      throw e.place().error("%s names an expression, which cannot have a prime", name.name());
    }
    Integer height = heights.putIfAbsent(name.name(), 0);
    if (height == null) {
      height = 1 + visit(definition.right(), depth + 1, heights, found);
      heights.put(name.name(), height);
    } else if (height == 0) {
      throw e.place().error("%s is defined by way of itself", name.name());
    }
    requireShallow(depth + height, e);
    return height;
  }

  private static void requireShallow(int depth, Expression e) {
    if (depth > DEEPEST) {
      throw e.place()
          .error("with its definitions, the formula passes the limit of %d levels", DEEPEST);
    }
  }
}
