package dev.riesz.formula.internal.start;

import dev.riesz.autodiff.internal.elementary.Bivariate;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import dev.riesz.formula.internal.graph.RowProgram;
import dev.riesz.formula.internal.model.Series;
import dev.riesz.formula.internal.model.Table;
import dev.riesz.formula.internal.start.Sites.Site;
import dev.riesz.formula.internal.start.Terms.Term;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * Draws values for the unknowns of one equation, such that each part of it matters on the data.
 * Terms of a sum come out of like size, or cancel at some row. The argument of a function such as
 * exp changes by about 1 between two rows. The formula is walked from the top with such a {@link
 * Goal}, and is inverted on the way down to each unknown. All sizes thus come from the data, and
 * the draws follow any change of their units and origins. For one thread.
 */
final class Sampler {
  /** The standard deviation, in decades, of the ratio of two terms that are of like size. */
  private static final double DECADES_APART = 0.7;

  /** The range of an argument's change over a site: from nearly linear to nearly a step. */
  private static final double LEAST_CHANGE = 0.03, MOST_CHANGE = 5;

  /** The range of the size of an exponent. */
  private static final double LEAST_EXPONENT = 0.1, MOST_EXPONENT = 6;

  /** People write their formulas so that most terms and exponents are positive. */
  private static final double POSITIVE = 0.7;

  /** A constant that is added to data marks a place among them this often, as m does in x − m. */
  private static final double PLACE_INSIDE = 0.5;

  /** This often it marks a place beyond them. Otherwise it is of their size, as K is in K + x. */
  private static final double PLACE_OUTSIDE = 0.15;

  /**
   * This often a sum with one unknown is made to vanish at a row, as f/f₀ − f₀/f does at a
   * resonance.
   */
  private static final double CANCELLING = 0.35;

  /** The share of frequencies that come from the periodogram, when there is one. */
  private static final double FROM_PERIODOGRAM = 0.6;

  private final Node residual;
  private final Table table;
  private final Sites sites;
  private final SplittableRandom random;
  private final Map<Node, List<Term>> terms = new HashMap<>();
  private final Map<Node, RowProgram> programs = new HashMap<>();
  private IntFunction<double[]> frequencies = column -> new double[0];

  /** The point that is being drawn, and its entries that are still NaN. */
  private double[] point = {};

  private final BitSet open = new BitSet();

  /** The frequency that the next wave in this draw should have, or 0. */
  private double partner;

  Sampler(Series series, SplittableRandom random) {
    this.residual = series.residual();
    this.table = series.table();
    this.sites = new Sites(table);
    this.random = random;
  }

  /**
   * Lets what a fit leaves unexplained guide the draws that follow.
   *
   * @param strongest gives the strongest angular frequencies of that residual along a column
   */
  void follow(double[] unexplained, IntFunction<double[]> strongest) {
    sites.prefer(unexplained);
    frequencies = strongest;
  }

  /**
   * Draws the NaN entries of a point by several samplers in turn, from one of them on. An unknown
   * that none of them holds is 1.
   *
   * @param positive the share of draws in which all that is drawn is made positive
   */
  static double[] draw(
      List<Sampler> samplers, int first, double[] held, double positive, SplittableRandom random) {
    double[] point = held.clone();
    for (int k = 0; k < samplers.size(); k++) {
      samplers.get((first + k) % samplers.size()).drawInto(point);
    }
    boolean allPositive = random.nextDouble() < positive;
    for (int j = 0; j < point.length; j++) {
      if (Double.isNaN(held[j])) {
        point[j] = Double.isNaN(point[j]) ? 1 : allPositive ? Math.abs(point[j]) : point[j];
      }
    }
    return point;
  }

  private void drawInto(double[] values) {
    point = values;
    partner = 0;
    for (int j = 0; j < point.length; j++) {
      open.set(j, Double.isNaN(point[j]));
    }
    if (isOpen(residual)) {
      Site site = sites.draw(residual, random);
      if (Terms.isSum(residual)) {
        fillSum(residual, Goal.level(site, 0), true);
      } else {
        fill(residual, Goal.none(site));
      }
    }
  }

  private boolean isOpen(Node node) {
    return node.hasAny(open);
  }

  /** The value of a node in a row, which is NaN while it has open unknowns. */
  private double value(Node node, int row) {
    double[][] columns = table.columns();
    return programs.computeIfAbsent(node, n -> new RowProgram(List.of(n)))
        .values(point, column -> columns[column][row])[0];
  }

  private void fill(Node node, Goal goal) {
    if (!isOpen(node)) {
      return;
    }
    switch (node.operation()) {
      case PARAMETER -> {
        point[node.index()] = Double.isFinite(goal.size()) ? goal.size() : sign() * nearOne();
        open.clear(node.index());
      }
      case ADD, SUBTRACT -> fillSum(node, goal, false);
      case MULTIPLY, DIVIDE -> fillProduct(node, goal);
      case UNIVARIATE -> fill(node.operand(0), forArgument(node, goal));
      case SELECT -> {
        Node test = node.operand(0);
        balance(test, test.operand(0), test.operand(1), Goal.none(goal.site()));
        fill(node.operand(1), goal);
        fill(node.operand(2), goal);
      }
      default -> {
        if (node.bivariate() == Bivariate.POW) {
          fillPower(node.operand(0), node.operand(1), goal);
        } else {
          fillPair(node, goal);
        }
      }
    }
  }

  /** The two arguments of max, min, hypot and atan2 are of like size, or cross at some row. */
  private void fillPair(Node node, Goal goal) {
    Node a = node.operand(0), b = node.operand(1);
    if (a.is(0) || b.is(0)) {
      fill(a.is(0) ? b : a, goal);
      return;
    }
    if (isOpen(a) && isOpen(b) && node.bivariate() != Bivariate.ATAN2) {
      fill(a.variesByRow() ? a : b, goal);
    }
    balance(node, a, b, Goal.none(goal.site()));
  }

  private void balance(Node owner, Node a, Node b, Goal goal) {
    fillTerms(
        terms.computeIfAbsent(owner, n -> List.of(new Term(a, 1), new Term(b, -1))), goal, false);
  }

  private void fillSum(Node sum, Goal goal, boolean isResidual) {
    BitSet waiting = sum.parameters();
    waiting.and(open);
    List<Term> all = terms.computeIfAbsent(sum, Terms::of);
    boolean inData = all.stream().anyMatch(t -> isOpen(t.node()) && t.node().variesByRow());
    fillTerms(all, goal, isResidual);
    if (!isResidual
        && !goal.hasChange()
        && inData
        && waiting.cardinality() == 1
        && random.nextDouble() < CANCELLING) {
      int j = waiting.nextSetBit(0);
      point[j] =
          SignChange.near(
              point[j],
              value -> {
                point[j] = value;
                return value(sum, goal.site().anchor());
              });
    }
  }

  /** Fills the terms that vary by row, each at a site of its own, and then the constant ones. */
  private void fillTerms(List<Term> all, Goal goal, boolean isResidual) {
    List<Term> waiting = new ArrayList<>(all.stream().filter(t -> isOpen(t.node())).toList());
    if (!waiting.isEmpty()) {
      Collections.rotate(waiting, random.nextInt(waiting.size()));
    }
    waiting.sort(Comparator.comparing(t -> !t.node().variesByRow()));
    boolean ownSites =
        isResidual || waiting.stream().filter(t -> t.node().variesByRow()).count() > 1;
    Site site = goal.site();
    for (Term term : waiting) {
      if (isOpen(term.node())) {
        if (ownSites && term.node().variesByRow() && !goal.hasChange()) {
          site = sites.draw(term.node(), random);
        }
        fill(term.node(), forTerm(term.node(), all, goal, site).over(term.count()));
      }
    }
  }

  private Goal forTerm(Node term, List<Term> all, Goal goal, Site site) {
    if (goal.hasChange() && term.variesByRow()) {
      boolean alone = all.stream().filter(t -> t.node().variesByRow()).count() == 1;
      return new Goal(site, Double.NaN, alone || random.nextBoolean() ? goal.change() : change());
    }
    List<Term> known = all.stream().filter(t -> !isOpen(t.node()) && !t.node().is(0)).toList();
    double rest = sumOf(known, site.neighbour());
    if (goal.hasLevel() && (goal.hasChange() || random.nextBoolean()) && goal.level() != rest) {
      return Goal.level(site, goal.level() - rest);
    } else if (known.isEmpty()) {
      return Goal.level(site, goal.size() == 0 ? Double.NaN : goal.size() * nearOne());
    }
    double atAnchor = sumOf(known, site.anchor()), kind = random.nextDouble();
    if (!term.variesByRow() && atAnchor != rest) {
      if (kind < PLACE_INSIDE || goal.hasChange()) {
        // A little off the row, where a pole or a jump would leave the formula without a slope.
        return Goal.level(site, -atAnchor - (rest - atAnchor) * random.nextDouble(-0.25, 0.25));
      } else if (kind < PLACE_INSIDE + PLACE_OUTSIDE) {
        double elsewhere = sumOf(known, random.nextInt(table.rows()));
        return Goal.level(site, -atAnchor - (atAnchor - elsewhere) * (1 + nearOne()));
      }
    }
    double size = rest != 0 ? rest : atAnchor;
    return Goal.level(site, size == 0 ? Double.NaN : sign() * size * nearOne());
  }

  private double sumOf(List<Term> known, int row) {
    double sum = 0;
    for (Term term : known) {
      sum += term.count() * value(term.node(), row);
    }
    return sum;
  }

  /**
   * The last factor with open unknowns takes the goal. Functions come first, since they set their
   * own scale, and constant factors last.
   */
  private void fillProduct(Node product, Goal goal) {
    List<Term> factors =
        terms.computeIfAbsent(
            product,
            n -> Terms.of(n).stream().sorted(Comparator.comparing(Sampler::turn)).toList());
    Site site = goal.site();
    boolean siteIsTaken = false;
    for (Term factor : factors) {
      Node node = factor.node();
      if (!isOpen(node)) {
        continue;
      }
      BitSet after = product.parameters();
      after.andNot(node.parameters());
      if (!after.intersects(open)) {
        fill(node, forLastFactor(factor, factors, goal));
      } else {
        boolean elsewhere = siteIsTaken && node.variesByRow() && random.nextBoolean();
        fill(node, Goal.none(elsewhere ? sites.draw(node, random) : site));
        siteIsTaken |= node.variesByRow();
      }
    }
  }

  private static int turn(Term factor) {
    Node node = factor.node();
    return !node.variesByRow() ? 2 : node.operation() == Operation.UNIVARIATE ? 0 : 1;
  }

  private Goal forLastFactor(Term last, List<Term> factors, Goal goal) {
    Site site = goal.site();
    double atAnchor = 1, atNeighbour = 1;
    for (Term factor : factors) {
      if (!factor.equals(last)) {
        atAnchor *= Math.pow(value(factor.node(), site.anchor()), factor.count());
        atNeighbour *= Math.pow(value(factor.node(), site.neighbour()), factor.count());
      }
    }
    if (last.count() == 1 && atAnchor == atNeighbour) {
      return goal.over(atNeighbour);
    }
    boolean byChange = goal.hasChange() && !last.node().variesByRow() && atAnchor != atNeighbour;
    double power = byChange ? goal.change() / (atNeighbour - atAnchor) : goal.size() / atNeighbour;
    return Goal.level(site, root(power, last.count()));
  }

  /** A number whose given power has the size of this one, and its sign if the power is odd. */
  private static double root(double power, double exponent) {
    double size = Math.pow(Math.abs(power), 1 / exponent);
    return Math.abs(exponent % 2) == 1 ? Math.copySign(size, power) : size;
  }

  private void fillPower(Node base, Node exponent, Goal goal) {
    Site site = goal.site();
    if (!base.variesByRow() && exponent.variesByRow()) {
      double logBase = isOpen(base) ? 1 : Math.log(value(base, 0));
      fill(exponent, forExponential(exponent, goal).over(logBase));
      double run = value(exponent, site.neighbour()) - value(exponent, site.anchor());
      fill(base, Goal.level(site, Math.exp(change() / run)));
    } else if (!base.variesByRow() && !isOpen(base) && goal.hasLevel()) {
      fill(exponent, forExponential(exponent, goal).over(Math.log(value(base, 0))));
    } else {
      fill(exponent, Goal.level(site, sign() * logUniform(LEAST_EXPONENT, MOST_EXPONENT)));
      fill(base, forBase(base, goal, value(exponent, site.neighbour())));
    }
  }

  /** With no wish for a power, a sum in its base balances itself, and any other base is near 1. */
  private Goal forBase(Node base, Goal goal, double exponent) {
    double level = Double.isFinite(goal.size()) ? root(goal.size(), exponent) : nearOne();
    return Terms.isSum(base) && !Double.isFinite(goal.size())
        ? goal
        : Goal.level(goal.site(), level);
  }

  private Goal forArgument(Node function, Goal goal) {
    Node argument = function.operand(0);
    Site site = goal.site();
    return switch (function.univariate()) {
      case ABS -> goal;
      case SQRT -> forBase(argument, goal, 0.5);
      case CBRT -> forBase(argument, goal, 1.0 / 3);
      case EXP -> forExponential(argument, goal);
      case LOG -> forBase(argument, inverted(goal, Math.exp(goal.level())), 1);
      case LOG10 -> forBase(argument, inverted(goal, Math.pow(10, goal.level())), 1);
      case LOG1P, LOG_GAMMA -> Goal.level(site, nearOne());
      case ASIN, ACOS -> Goal.level(site, random.nextDouble(-1, 1));
      case SIN, COS, TAN -> forPhase(argument, site);
      default ->
          argument.variesByRow()
              ? new Goal(site, Double.NaN, change())
              : Goal.level(site, change());
    };
  }

  /** The level under a logarithm is a guide only if no other term or factor shares the goal. */
  private Goal inverted(Goal goal, double level) {
    return Goal.level(goal.site(), level > 0 && random.nextBoolean() ? level : Double.NaN);
  }

  private Goal forExponential(Node argument, Goal goal) {
    double level = Math.log(Math.abs(goal.size()));
    return argument.variesByRow()
        ? new Goal(goal.site(), level, change())
        : Goal.level(goal.site(), Double.isFinite(level) ? level : change());
  }

  /** The phase advances by less than π over a site, or else at a frequency that the data show. */
  private Goal forPhase(Node argument, Site site) {
    double phase = random.nextDouble(-Math.PI, Math.PI);
    int column = argument.columns().nextSetBit(0);
    if (column < 0) {
      return Goal.level(site, phase);
    }
    double[] x = table.columns()[column], strongest = frequencies.apply(column);
    double run = x[site.neighbour()] - x[site.anchor()];
    if (partner > 0) {
      double frequency = partner;
      partner = 0;
      return new Goal(site, phase, run * frequency);
    } else if (strongest.length == 0 || random.nextDouble() > FROM_PERIODOGRAM) {
      return new Goal(site, phase, Math.copySign(logUniform(LEAST_CHANGE, Math.PI), run));
    }
    double first = oneOf(strongest), second = oneOf(strongest);
    if (first == second || random.nextBoolean()) {
      // The data show a harmonic where the formula has sin².
      return new Goal(site, phase, run * first / (random.nextInt(4) == 0 ? 2 : 1));
    }
    // They show a sum and a difference where it has a product of two waves, or a modulation.
    double[] pair = {(first + second) / 2, Math.abs(first - second) / random.nextInt(1, 3)};
    int own = random.nextInt(2);
    partner = pair[1 - own];
    return new Goal(site, phase, run * pair[own]);
  }

  /** The strongest frequency is the likeliest. */
  private double oneOf(double[] strongest) {
    return strongest[(int) Math.pow(strongest.length + 1, random.nextDouble()) - 1];
  }

  private double change() {
    return (random.nextBoolean() ? 1 : -1) * logUniform(LEAST_CHANGE, MOST_CHANGE);
  }

  private double sign() {
    return random.nextDouble() < POSITIVE ? 1 : -1;
  }

  private double nearOne() {
    return Math.pow(10, DECADES_APART * random.nextGaussian());
  }

  private double logUniform(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }
}
