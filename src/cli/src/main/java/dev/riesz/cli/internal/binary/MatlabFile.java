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
  /**
   * Structures are searched to this depth, which bounds the recursion. Deeper fields are ignored.
   */
  private static final int MAX_STRUCT_DEPTH = 4;

  /** The most that a file may unpack to, however large the heap is. */
  private static final long MAX_UNPACKED_BYTES = 1L << 30;

  /**
   * A file may take a third of the heap, since its values are then copied into a table or a model.
   */
  private static final int HEAP_DIVISOR = 3;

  private MatlabFile() {}

  /**
   * Returns whether a file starts as a MATLAB file does: with its title, with the signature of
   * HDF5, or with the version and byte-order mark that end the header of 128 bytes.
   */
  public static boolean recognises(byte[] head) {
    String text = new String(head, ISO_8859_1);
    return text.matches("(?s)MATLAB \\d\\.\\d MAT-file.*|.HDF\r\n.*|.{124}(\0\1IM|\1\0MI)");
  }

  /**
   * Returns the arrays by name, with the fields of a structure as "name.field".
   *
   * @param maxLength the most rows or columns of an array
   */
  public static Map<String, Matrix> read(Path path, int maxLength) throws IOException {
    byte[] head = InputFile.head(path);
    if (new String(head, ISO_8859_1).matches("(?s)MATLAB 7\\.3.*|.HDF.*")) {
      throw new IllegalArgumentException(
          "this is a MATLAB file of version 7.3, which is HDF5; save it again with save(name,"
              + " '-v7')");
    }
    if (!recognises(head)) {
      throw new IllegalArgumentException(
          "this is not a MATLAB file of version 5 to 7; save it with save(name, '-v7')");
    }
    var budget = new LimitedAllocator();
    Map<String, Matrix> arrays = new LinkedHashMap<>();
    try (Source source = Sources.openStreamingFile(path.toFile())) {
      MatFile file =
          Mat5.newReader(source)
              .setBufferAllocator(budget)
              .disableSubsystemProcessing()
              .setEntryFilter(
                  entry -> {
                    requireWithinLimit(entry.getName(), entry.getDimensions(), maxLength);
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
          .forEach(entry -> gather(entry.getName(), entry.getValue(), 0, maxLength, arrays));
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof TooLarge refusal) {
          throw refusal;
        }
      }
      // The two errors also mean damage: a corrupt length makes the reader ask for a huge array,
      // and
      // corrupt nesting makes it recurse too deeply.
      throw damaged(e);
    }
    return arrays;
  }

  static IllegalArgumentException damaged(Throwable cause) {
    return new IllegalArgumentException(
        "the MATLAB file is damaged or cut short; save it again with save(name, '-v7')", cause);
  }

  private static void requireWithinLimit(String name, int[] dimensions, int maxLength) {
    if (Arrays.stream(dimensions).anyMatch(n -> n > maxLength)) {
      throw new TooLarge(
          "the variable %s has the size %s, and the limit is %d rows or columns"
              .formatted(Line.quote(name), Arrays.toString(dimensions), maxLength));
    }
  }

  /**
   * Adds a numeric array to the map, or those within a structure. Element k of an array of
   * structures is named "name_k".
   */
  private static void gather(
      String name, @Nullable Array array, int depth, int maxLength, Map<String, Matrix> arrays) {
    if (array instanceof Matrix matrix && !name.isEmpty()) {
      requireWithinLimit(name, matrix.getDimensions(), maxLength);
      arrays.put(name, matrix);
    } else if (array instanceof Struct struct
        && depth < MAX_STRUCT_DEPTH
        && struct.getNumElements() <= Dialect.MAX_COLUMNS) {
      for (int k = 0; k < struct.getNumElements(); k++) {
        for (String field : struct.getFieldNames()) {
          gather(
              name + (struct.getNumElements() > 1 ? "_" + (k + 1) : "") + "." + field,
              struct.get(field, k),
              depth + 1,
              maxLength,
              arrays);
        }
      }
    }
  }

  /** A refusal for size, which has its own type so that it is not reported as damage. */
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
  private static final class LimitedAllocator implements BufferAllocator {
    private final long limit =
        Math.min(MAX_UNPACKED_BYTES, Runtime.getRuntime().maxMemory() / HEAP_DIVISOR);
    private long taken;

    @Override
    public ByteBuffer allocate(int bytes) {
      taken += bytes;
      if (taken > limit) {
        throw new TooLarge(
            "the MATLAB file is too large: it unpacks to more than %d MB. Save only the variables that are needed, or give Java more memory, as with JAVA_OPTS=-Xmx4g"
                .formatted(limit >> 20));
      }
      return ByteBuffer.allocate(bytes);
    }

    @Override
    public void release(ByteBuffer buffer) {}
  }
}
