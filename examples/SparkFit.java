import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Uncertainty;
import dev.riesz.spark.RowFit;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/** Fits y = a exp(-b t) + c to a million simulated rows. Run it by ./riesz --spark. */
public class SparkFit {
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("SparkFit").getOrCreate();
    // Measured data would come from spark.read().parquet(...) or .csv(...).
    var table =
        spark
            .range(0, 1_000_000, 1, 8)
            .selectExpr("id / 2e5 as t")
            .selectExpr("t", "3 * exp(-0.7 * t) + 1 + 0.1 * randn(1) as y");

    RowFit.Formula residual =
        (p, row) -> p[0].times(p[1].times(-row[0]).exp()).plus(p[2]).minus(row[1]);
    try (RowFit fit = RowFit.of(table, List.of("t", "y"), 3, residual)) {
      var solution = new LevenbergMarquardt().solve(fit, new double[] {1, 1, 0});
      System.out.println(solution);
      System.out.println(Uncertainty.of(fit, solution.point()));
    }
    spark.stop();
  }
}
