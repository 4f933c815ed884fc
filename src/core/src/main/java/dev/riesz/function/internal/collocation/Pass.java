package dev.riesz.function.internal.collocation;

import dev.riesz.autodiff.Real;
import dev.riesz.function.Unknown;
import dev.riesz.function.internal.collocation.Quadrature.Panel;
import dev.riesz.internal.Deadline;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One evaluation of some rows at one vector. The values that a formula reads are not known in
 * advance, so each row draws them from a pool of {@link Autodiff}'s inputs, whose own values are
 * replaced. The derivative in input k is then that in the row's k-th {@link Reading}.
 */
final class Pass {
  /** The rule of one integral. A row has one for each integral that it takes, in their order. */
  record Rule(double from, double to, List<Panel> panels) {}

  /** Ends a pass that needs more inputs, or the rules of its integrals. */
  static final class Restart extends RuntimeException {
    private static final long serialVersionUID = 1;

    Restart() {
      super(null, null, false, false);
    }
  }

  final Layout layout;

  /** The factor on the highest derivatives. */
  final double viscosity;

  /** What each row has read. */
  final List<List<Reading>> readings;

  /** The first value that was asked for outside the interval, in words. */
  @Nullable String outside;

  private final double[] vector;
  private final List<List<Rule>> rules;
  private final boolean planning;

  /** The inputs, or none if only values are wanted. */
  private Real[] pool = {};

  private int row;
  private int nextRule;

  /** Whether what is read now serves only to choose a rule or to find a slope. */
  private boolean aside;

  /**
   * Prepares a pass.
   *
   * @param rules those of each row, or none if they have not been chosen
   * @param planning whether this pass chooses the rules, and adds them to those lists
   */
  Pass(
      Layout layout,
      double viscosity,
      double[] vector,
      int rows,
      List<List<Rule>> rules,
      boolean planning) {
    this.layout = layout;
    this.viscosity = viscosity;
    this.vector = vector;
    this.rules = rules;
    this.planning = planning;
    readings = new ArrayList<>(Collections.nCopies(rows, List.of()));
  }

  /** Evaluates one row. */
  Real evaluate(int index, Row formula, Real[] inputs) {
    row = index;
    pool = inputs;
    nextRule = 0;
    readings.set(index, new ArrayList<>());
    return formula.formula().apply(new Reader(this, formula.site(), true));
  }

  Real read(Reading reading) {
    double sum = 0;
    double[] basis = reading.basis();
    for (int k = layout.terms(reading.unknown()) - 1; k >= 0; k--) {
      sum += basis[k] * vector[reading.offset() + k];
    }
    double value = reading.factor() * sum;
    if (aside) {
      return Real.of(value);
    }
    List<Reading> own = readings.get(row);
    own.add(reading);
    if (pool.length > 0 && own.size() > pool.length) {
      throw new Restart();
    }
    return pool.length == 0 ? Real.of(value) : pool[own.size() - 1].chain(value, 1);
  }

  /** Whether the present row has read more values than there are inputs. */
  boolean needsMoreInputs() {
    return readings.get(row).size() > pool.length;
  }

  /** Returns the value of a formula whose readings and integrals are not recorded. */
  double untracked(Supplier<Real> formula) {
    boolean before = aside;
    aside = true;
    try {
      return formula.get().value();
    } finally {
      aside = before;
    }
  }

  /**
   * Returns the rule of the row's next integral. Rules are chosen once, so that the map is smooth.
   * Only an integral that a branch of the formula has kept out of the plan gets a new one.
   */
  List<Panel> rule(double from, double to, Supplier<List<Panel>> chosen) {
    if (rules.isEmpty()) {
      throw new Restart();
    } else if (aside) {
      return chosen.get();
    }
    Deadline.checkInSolve();
    List<Rule> own = rules.get(row);
    if (planning) {
      own.add(new Rule(from, to, chosen.get()));
    }
    Rule rule = nextRule < own.size() ? own.get(nextRule++) : null;
    return rule != null && rule.from == from && rule.to == to ? rule.panels : chosen.get();
  }

  void noteOutside(Unknown function, double point) {
    if (outside == null) {
      outside = function + " is read at " + point + ", outside its interval";
    }
  }
}
