package dev.riesz.cli.internal.binary;

import dev.riesz.cli.internal.file.InputFile;
import dev.riesz.cli.internal.file.WholeFile;
import dev.riesz.cli.internal.text.Line;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.signal.StateSpace;
import dev.riesz.space.EuclideanSpace;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sink;
import us.hebi.matlab.mat.types.Sinks;
import us.hebi.matlab.mat.types.Sparse;

/**
 * A state-space model in a MATLAB file: A, B and C, and perhaps D and E, as variables or as the
 * fields of a structure.
 */
public final class ModelFile {
  /** The most rows or columns of a matrix. A sparse one can claim any size in a small file. */
  private static final int MAX_STATES = 10_000_000;

  /**
   * The heap that each entry of a dense B, C or D needs, so that one matrix takes at most an eighth
   * of it and leaves room for copies and the reduction.
   */
  private static final int HEAP_BYTES_PER_ENTRY = 64;

  private ModelFile() {}

  /** Reads a model. An empty D or E counts as absent, and so does a D that is the number 0. */
  public static StateSpace read(Path path) throws IOException {
    InputFile.requireReadable(path);
    Map<String, Matrix> arrays = MatlabFile.read(path, MAX_STATES);
    StateSpace system =
        StateSpace.of(
            operator(required(arrays, "A")),
            rows(required(arrays, "B")),
            rows(required(arrays, "C")));
    Matrix d = find(arrays, "D"), e = find(arrays, "E"), period = find(arrays, "Ts");
    if (period != null && period.getNumElements() == 1 && period.getDouble(0) != 0) {
      throw new IllegalArgumentException(
          "Ts is not 0, so the model is in discrete time; convert it with d2c, or remove Ts if it"
              + " is continuous");
    }
    system = e == null ? system : system.withE(operator(e));
    return d == null || (d.getNumRows() == 1 && d.getNumCols() == 1 && d.getDouble(0) == 0)
        ? system
        : system.withD(rows(d));
  }

  private static Matrix required(Map<String, Matrix> arrays, String name) {
    Matrix matrix = find(arrays, name);
    if (matrix == null) {
      throw new IllegalArgumentException(
          "the matrix %s is missing; the file's numeric variables are %s. Save A, B and C, and D and E if there are any, as matrices: [A,B,C,D,E] = dssdata(sys)"
              .formatted(name, Line.quote(String.join(", ", arrays.keySet()))));
    }
    return matrix;
  }

  /**
   * Returns a matrix of the model, or null if it is absent or empty. The model is where A is: among
   * the variables, or else in a structure. A name in lower case counts only if A is in lower case
   * too, since a stray e or d is seldom a matrix of the model.
   */
  private static @Nullable Matrix find(Map<String, Matrix> arrays, String name) {
    for (String pattern : List.of("A", "a", ".+\\.A", ".+\\.a")) {
      List<String> namesOfA = arrays.keySet().stream().filter(key -> key.matches(pattern)).toList();
      if (namesOfA.size() > 1) {
        throw new IllegalArgumentException(
            "the file holds several models, at "
                + Line.quote(String.join(", ", namesOfA))
                + "; save one of them alone");
      }
      if (namesOfA.size() == 1) {
        String prefix = namesOfA.get(0).substring(0, namesOfA.get(0).length() - 1),
            key = prefix + (pattern.endsWith("a") ? name.toLowerCase(Locale.ROOT) : name);
        Matrix matrix = arrays.getOrDefault(prefix + name, arrays.get(key));
        if (matrix != null && (matrix.isComplex() || matrix.getNumDimensions() > 2)) {
          throw new IllegalArgumentException(
              name
                  + " must be a real matrix, but is complex or has more dimensions; give a real"
                  + " form of one model");
        }
        return matrix == null || matrix.getNumRows() == 0 || matrix.getNumCols() == 0
            ? null
            : matrix;
      }
    }
    return null;
  }

  /** Visits the stored entries of a sparse matrix, or the non-zero entries of a dense one. */
  private static void forEach(Matrix matrix, Sparse.SparseConsumer entry) {
    try {
      if (matrix instanceof Sparse sparse) {
        sparse.forEach(entry);
        return;
      }
      for (int k = 0, rows = matrix.getNumRows(); k < matrix.getNumElements(); k++) {
        if (matrix.getDouble(k) != 0) {
          entry.accept(k % rows, k / rows, matrix.getDouble(k), 0);
        }
      }
    } catch (RuntimeException e) {
      throw MatlabFile.damaged(e);
    }
  }

  private static LinearOperator<double[], double[]> operator(Matrix matrix) {
    IntStream.Builder rows = IntStream.builder(), columns = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    forEach(
        matrix,
        (i, j, real, imaginary) -> {
          rows.add(i);
          columns.add(j);
          values.add(real);
        });
    return Operators.sparse(
        EuclideanSpace.of(matrix.getNumCols()),
        EuclideanSpace.of(matrix.getNumRows()),
        rows.build().toArray(),
        columns.build().toArray(),
        values.build().toArray());
  }

  private static double[][] rows(Matrix matrix) {
    if ((long) matrix.getNumRows() * matrix.getNumCols()
        > Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_ENTRY) {
      throw new IllegalArgumentException(
          "a matrix B, C or D of %d x %d does not fit in memory; keep fewer inputs and outputs"
              .formatted(matrix.getNumRows(), matrix.getNumCols()));
    }
    double[][] rows = new double[matrix.getNumRows()][matrix.getNumCols()];
    forEach(matrix, (i, j, real, imaginary) -> rows[i][j] = real);
    return rows;
  }

  /** Writes A, B, C and D of a model with E = I, whole or not at all. */
  public static void write(StateSpace model, Path path) throws IOException {
    MatFile file =
        Mat5.newMatFile()
            .addArray("A", matrix(model.a()))
            .addArray("B", matrix(model.b()))
            .addArray("C", matrix(model.c()))
            .addArray("D", matrix(model.d()));
    var bytes = new ByteArrayOutputStream();
    try (Sink sink = Sinks.wrapNonSeeking(bytes)) {
      Mat5.newWriter(sink).setDeflateLevel(0).writeMat(file);
    }
    WholeFile.write(path, bytes.toByteArray());
  }

  private static Matrix matrix(double[][] rows) {
    Matrix matrix = Mat5.newMatrix(rows.length, rows[0].length);
    for (int k = 0; k < matrix.getNumElements(); k++) {
      matrix.setDouble(k, rows[k % rows.length][k / rows.length]);
    }
    return matrix;
  }
}
