package dev.riesz.cli.internal.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.riesz.cli.internal.file.InputFile;
import dev.riesz.cli.internal.text.Dialect;
import dev.riesz.cli.internal.text.Line;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/** Reads the numeric arrays of a MATLAB file of version 5 to 7, within a bound on memory. */
public final class MatlabFile {
  private static final int MOST_DEPTH = 4;

  private MatlabFile() {}

  public static boolean isOne(byte[] head) {
    String text = new String(head, ISO_8859_1);
    return text.matches("(?s)MATLAB \\d\\.\\d MAT-file.*|.HDF\r\n.*|.{124}(\0\1IM|\1\0MI)");
  }

  /**
   * Returns the arrays by name, with the fields of a structure as "name.field".
   *
   * @param longest the most rows or columns of an array
   */
  public static Map<String, Matrix> read(Path path, int longest) throws IOException {
    byte[] head = InputFile.head(path);
    if (new String(head, ISO_8859_1).matches("(?s)MATLAB 7\\.3.*|.HDF.*")) {
      throw new IllegalArgumentException(
          "this is a MATLAB file of version 7.3, which is HDF5; save it again with save(name,"
              + " '-v7')");
    }
    if (!isOne(head)) {
      throw new IllegalArgumentException(
          "this is not a MATLAB file of version 5 to 7; save it with save(name, '-v7')");
    }
    var budget = new Budget();
    Map<String, Matrix> arrays = new LinkedHashMap<>();
    try (Source source = Sources.openStreamingFile(path.toFile())) {
      MatFile file =
          Mat5.newReader(source)
              .setBufferAllocator(budget)
              .disableSubsystemProcessing()
              .setEntryFilter(
                  entry -> {
                    requireModest(entry.getName(), entry.getDimensions(), longest);
                    return !List.of(
                            MatlabType.Cell,
                            MatlabType.Character,
                            MatlabType.Function,
                            MatlabType.Opaque,
                            MatlabType.Object)
                        .contains(entry.getType());
                  })
              .readMat();
      file.getEntries()
          .forEach(entry -> gather(entry.getName(), entry.getValue(), 0, longest, arrays));
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof TooLarge refusal) {
          throw refusal;
        }
      }
      // A false length in the file makes the reader ask for one huge array, and false nesting
      // recurse.
      throw damaged(e);
    }
    return arrays;
  }

  static IllegalArgumentException damaged(Throwable cause) {
    return new IllegalArgumentException(
        "the MATLAB file is damaged or cut short; save it again with save(name, '-v7')", cause);
  }

  private static void requireModest(String name, int[] dimensions, int longest) {
    if (Arrays.stream(dimensions).anyMatch(n -> n > longest)) {
      throw new TooLarge(
          "the variable %s has the size %s, and the limit is %d rows or columns"
              .formatted(Line.quote(name), Arrays.toString(dimensions), longest));
    }
  }

  private static void gather(
      String name, @Nullable Array array, int depth, int longest, Map<String, Matrix> arrays) {
    if (array instanceof Matrix matrix && !name.isEmpty()) {
      requireModest(name, matrix.getDimensions(), longest);
      arrays.put(name, matrix);
    } else if (array instanceof Struct struct
        && depth < MOST_DEPTH
        && struct.getNumElements() <= Dialect.MAX_COLUMNS) {
      for (int k = 0; k < struct.getNumElements(); k++) {
        for (String field : struct.getFieldNames()) {
          gather(
              name + (struct.getNumElements() > 1 ? "_" + (k + 1) : "") + "." + field,
              struct.get(field, k),
              depth + 1,
              longest,
              arrays);
        }
      }
    }
  }

  private static final class TooLarge extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    TooLarge(String message) {
      super(message);
    }
  }

  /**
   * Refuses an array before it is unpacked, if all together would take more than a third of the
   * heap.
   */
  private static final class Budget implements BufferAllocator {
    private final long most = Math.min(1L << 30, Runtime.getRuntime().maxMemory() / 3);
    private long taken;

    @Override
    public ByteBuffer allocate(int bytes) {
      taken += bytes;
      if (taken > most) {
        throw new TooLarge(
            "the MATLAB file is too large: it unpacks to more than %d MB. Save only the variables that are needed, or give Java more memory, as with JAVA_OPTS=-Xmx4g"
                .formatted(most >> 20));
      }
      return ByteBuffer.allocate(bytes);
    }

    @Override
    public void release(ByteBuffer buffer) {}
  }
}
