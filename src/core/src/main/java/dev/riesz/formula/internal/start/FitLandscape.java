package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.model.Series;
import dev.riesz.formula.internal.model.TableMap;
import dev.riesz.internal.Lazy;
import dev.riesz.internal.Vectors;
import dev.riesz.solve.Loss;
import dev.riesz.solve.internal.search.Candidate;
import dev.riesz.solve.internal.search.Landscape;
import dev.riesz.solve.internal.search.Search;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A fit to a sample of a table's rows, with its linear unknowns eliminated. */
final class FitLandscape implements Landscape {
  /** Most descents end in half as many. One that needs more goes on if it is among the best. */
  private static final int ITERATIONS = 50;

  /** The share of draws in which all unknowns are made positive, as physical constants are. */
  private static final double ALL_POSITIVE = 0.25;

  /** The rounding error of a residual, as a share of the size of its terms, with a margin. */
  private static final double ROUNDING = 1e-14;

  private final List<Series> whole;
  private final List<Series> sample;
  private final Projection projection;
  private final List<Sampler> samplers;
  private final double[] lower;
  private final double[] upper;
  private final @Nullable Loss loss;
  private final Lazy<TableMap> onAllRows;
  private final Symmetry symmetry;

  /** The strongest frequencies in the data, for each series and column that has been asked for. */
  private final Map<List<Integer>, double[]> peaksOfData = new HashMap<>();

  /** The minimum whose residual the samplers follow at present. */
  private @Nullable Candidate followed;

  FitLandscape(List<Series> whole, int rows, Search<?, ?> search, @Nullable Loss loss) {
    this.whole = whole;
    lower = search.lower();
    upper = search.upper();
    sample = whole.stream().map(s -> Descents.sample(s, rows, search.random())).toList();
    projection = new Projection(sample, lower, upper, loss);
    samplers = sample.stream().map(s -> new Sampler(s, search.random())).toList();
    onAllRows = new Lazy<>(() -> TableMap.differentiatedIn(new int[0], lower.length, whole));
    this.loss = loss;
    symmetry = new Symmetry(sample, projection.linear);
    follow(null);
  }

  int nonlinearCount() {
    return projection.nonlinear.length;
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public double[] draw(double[] held, @Nullable Candidate from, SplittableRandom random) {
    if (from != followed) {
      followed = from;
      follow(from == null ? null : projection.solve(from.point()));
    }
    return Sampler.draw(samplers, random.nextInt(samplers.size()), held, ALL_POSITIVE, random);
  }

  /**
   * Frequencies come from all rows, since a sample may have fewer rows than there are cycles. They
   * are those of the residual, where a missing term shows, and of the data, in case a term has
   * settled on an alias.
   */
  private void follow(Projection.@Nullable Solved fit) {
    for (int k = 0; k < samplers.size(); k++) {
      double[] unexplained = fit == null ? new double[0] : part(fit.residual(), sample, k);
      samplers.get(k).follow(unexplained, frequencies(fit, k));
    }
  }

  /** The data are what is left when all amplitudes are 0. */
  private IntFunction<double[]> frequencies(Projection.@Nullable Solved fit, int series) {
    double[] withoutTerms = projection.expanded(Vectors.filled(nonlinearCount(), 1));
    Map<Integer, double[]> known = new HashMap<>();
    return column ->
        known.computeIfAbsent(
            column,
            c -> {
              double[] inData =
                  peaksOfData.computeIfAbsent(
                      List.of(series, c), key -> peaks(withoutTerms, series, c));
              double[] inResidual = fit == null ? new double[0] : peaks(fit.point(), series, c);
              return IntStream.range(0, 2 * Math.max(inResidual.length, inData.length))
                  .filter(k -> k / 2 < (k % 2 == 0 ? inResidual : inData).length)
                  .mapToDouble(k -> (k % 2 == 0 ? inResidual : inData)[k / 2])
                  .toArray();
            });
  }

  private double[] peaks(double[] point, int series, int column) {
    return Periodogram.peaks(
        whole.get(series).table().columns()[column],
        part(onAllRows.get().apply(point), whole, series));
  }

  /** The residuals of one series, with outliers discounted as the loss does. */
  private double[] part(double[] residual, List<Series> series, int index) {
    int from = series.subList(0, index).stream().mapToInt(s -> s.table().rows()).sum();
    double[] part = Arrays.copyOfRange(residual, from, from + series.get(index).table().rows());
    return loss == null ? part : Vectors.map(part, loss::root);
  }

  @Override
  public Candidate screen(double[] point) {
    Projection.Solved fit = Vectors.firstNonFinite(point) < 0 ? projection.solve(point) : null;
    return fit == null ? Candidate.undefined(point) : new Candidate(fit.point(), fit.cost());
  }

  /** A cost counts as no lower than its rounding error, which must not rank exact fits. */
  @Override
  public Candidate descend(Candidate from) {
    Candidate end =
        nonlinearCount() == 0
            ? from
            : screen(
                projection.expanded(Descents.run(projection.problem(from.point()), ITERATIONS)));
    return new Candidate(end.point(), Math.max(end.cost(), Math.pow(roundingAt(end), 2)));
  }

  private double roundingAt(Candidate at) {
    return ROUNDING * projection.sizeOfTerms(at.point());
  }

  @Override
  public List<BitSet> groups() {
    BitSet searched = new BitSet();
    Arrays.stream(projection.nonlinear).filter(j -> lower[j] < upper[j]).forEach(searched::set);
    return Terms.groups(sample.stream().map(Series::residual).toList(), searched);
  }

  @Override
  public boolean areSame(Candidate a, Candidate b) {
    return Symmetry.holdSameNumbers(a.point(), b.point());
  }

  /** Returns one minimum for each distinct answer among some, in its plainest form. */
  List<Candidate> distinct(List<Candidate> minima, double[] given) {
    return symmetry.distinct(minima.stream().map(m -> plainest(m, given)).toList());
  }

  Symmetry symmetry() {
    return symmetry;
  }

  /** An unknown that the user gave a start keeps the form to which that start has led. */
  private Candidate plainest(Candidate minimum, double[] given) {
    Candidate best = minimum;
    double highest = Math.pow(Math.sqrt(minimum.cost()) + roundingAt(minimum), 2);
    for (int j : projection.nonlinear) {
      for (double value : Symmetry.otherForms(best.point()[j])) {
        double[] point = best.point().clone();
        point[j] = value;
        if (Double.isNaN(given[j]) && value >= lower[j] && value <= upper[j]) {
          Candidate other = screen(point);
          if (!new Candidate(point, highest).beats(other)
              && symmetry.isPlainer(other.point(), best.point(), j)) {
            best = new Candidate(other.point(), minimum.cost());
          }
        }
      }
    }
    return best;
  }
}
