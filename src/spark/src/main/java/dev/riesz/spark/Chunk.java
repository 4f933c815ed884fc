package dev.riesz.spark;

import static dev.riesz.internal.Checks.format;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.sql.Row;

/**
 * Some rows of a table as primitive doubles, few enough for their columns to stay in the
 * processor's cache.
 *
 * @param size the number of rows
 * @param cells the values, row after row, in an array with room for a full chunk
 * @param sqrtWeights the square root of each row's weight; empty if the rows have no weights
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Chunk(int size, double[] cells, double[] sqrtWeights) implements Serializable {
  /**
   * The rows in a full chunk. Fewer would add overhead for each row, and more would overflow the
   * cache.
   */
  private static final int MOST_ROWS = 512;

  /** Packs rows as they come. If they are weighted, the last of the names is the weight's. */
  static Iterator<Chunk> pack(Iterator<Row> rows, String[] names, boolean weighted) {
    int width = names.length - (weighted ? 1 : 0);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public Chunk next() {
        double[] cells = new double[MOST_ROWS * width],
            sqrtWeights = new double[weighted ? MOST_ROWS : 0];
        int size = 0;
        for (; size < MOST_ROWS && rows.hasNext(); size++) {
          Row row = rows.next();
          for (int j = 0; j < width; j++) {
            cells[size * width + j] = Cells.number(row, j, names[j]);
          }
          if (weighted) {
            sqrtWeights[size] = Math.sqrt(Cells.number(row, width, names[width]));
            if (!(sqrtWeights[size] > 0)) {
              throw new IllegalArgumentException(
                  format(
                      "the weight \"%s\" must be positive, but is not in the row %s. Filter out"
                          + " such rows",
                      names[width], row));
            }
          }
        }
        return new Chunk(size, cells, sqrtWeights);
      }
    };
  }

  double[] row(int i) {
    int width = cells.length / MOST_ROWS;
    return Arrays.copyOfRange(cells, i * width, (i + 1) * width);
  }
}
