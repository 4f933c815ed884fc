package dev.riesz.spark;

import static dev.riesz.internal.Checks.require;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.internal.Entries;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The residuals of a model on the rows of a Spark table, as a function of its parameters. Solvers,
 * bounds, losses and {@code Uncertainty} take it like any other.
 *
 * <p>The chosen columns are read once and cached as doubles, in memory or on disk, until {@link
 * #close}. Each point that a solver tries then costs one pass, or two under a loss. A pass takes
 * O(n²) operations on each row for n parameters, and O(n²) numbers from each partition.
 */
public final class RowFit implements FrechetDifferentiable<double[], RowVector>, AutoCloseable {
  /** The most parameters. Beyond them, a {@link DistributedMatrix} serves better. */
  public static final int MAX_PARAMETERS = 1000;

  /**
   * The residual of one row. It runs on the executors, on several threads at once, and must give
   * the same result each time.
   */
  @FunctionalInterface
  public interface Formula extends Serializable {
    /**
     * Returns the model less the observation, for the cells of the chosen columns in their order.
     */
    Real at(Real[] parameters, double[] row);
  }

  private final EuclideanSpace domain;
  private final Formula formula;
  private final RowSpace rows;

  private RowFit(
      Dataset<Row> table, List<String> columns, boolean weighted, int parameters, Formula formula) {
    require(
        parameters >= 1 && parameters <= MAX_PARAMETERS,
        "the number of parameters must be from 1 to %d, but is %d",
        MAX_PARAMETERS,
        parameters);
    require(columns.size() > (weighted ? 1 : 0), "a fit needs at least one column");
    this.domain = EuclideanSpace.of(parameters);
    this.formula = Jobs.requireSerialisable(formula, "the formula");
    String[] names = columns.toArray(String[]::new);
    this.rows =
        new RowSpace(
            Cells.select(table, columns)
                .javaRDD()
                .mapPartitions(part -> Chunk.pack(part, names, weighted)));
  }

  /**
   * Reads the columns, and returns the fit.
   *
   * @throws IllegalArgumentException if a cell is null or no number, or the formula cannot be
   *     serialised
   */
  public static RowFit of(
      Dataset<Row> table, List<String> columns, int parameters, Formula formula) {
    return new RowFit(table, columns, false, parameters, formula);
  }

  /**
   * Returns the same with the cost ½Σ wᵢrᵢ², for a column of positive weights such as inverse
   * variances.
   */
  public static RowFit weighted(
      Dataset<Row> table, List<String> columns, String weights, int parameters, Formula formula) {
    return new RowFit(
        table,
        Stream.concat(columns.stream(), Stream.of(weights)).toList(),
        true,
        parameters,
        formula);
  }

  /** Returns the number of rows. */
  public long rowCount() {
    return rows.size();
  }

  @Override
  public EuclideanSpace domain() {
    return domain;
  }

  @Override
  public HilbertSpace<RowVector> codomain() {
    return rows;
  }

  @Override
  public RowVector apply(double[] x) {
    return linearize(x).value();
  }

  @Override
  public LinearOperator<double[], RowVector> derivative(double[] x) {
    return linearize(x).derivative().get();
  }

  @Override
  public Linearization<double[], RowVector> linearize(double[] x) {
    return RowDerivative.linearization(
        rows, domain, block(formula, domain.requireMember(x, "the argument").clone()));
  }

  /** Returns the block of the residual and its partial derivatives at the parameters x. */
  private static Block block(Formula formula, double[] x) {
    return new Block(
        1 + x.length,
        false,
        (chunk, older) -> {
          Linearization<double[], double[]> local =
              Autodiff.of(
                      EuclideanSpace.of(x.length),
                      EuclideanSpace.of(chunk.size()),
                      (p, i) -> formula.at(p, chunk.row(i)))
                  .linearize(x);
          LinearOperator<double[], double[]> a = local.derivative().get();
          return Stream.concat(
                  Stream.<double[]>of(local.value()),
                  Stream.of(
                      a.matrix().map(Matrix::toColumns).orElseGet(() -> Entries.of(a).toColumns())))
              .toArray(double[][]::new);
        });
  }

  /** Frees the cached columns. */
  @Override
  public void close() {
    rows.close();
  }
}
