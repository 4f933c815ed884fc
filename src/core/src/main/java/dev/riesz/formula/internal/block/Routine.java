package dev.riesz.formula.internal.block;

import dev.riesz.autodiff.internal.elementary.Workspace;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.RowProgram;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Schedule}, ready to run over all rows. Each row's results depend on that row alone, so
 * they are the same to the bit however the blocks are shared among threads. Thread-safe.
 */
final class Routine {
  /** The rows in a block: enough to hide the start of each loop, and few enough for the cache. */
  static final int BLOCK = 256;

  /** Roughly what an elementary function costs for one row, in multiplications. */
  private static final int FUNCTION_COST = 20;

  private final List<Node> inputs;
  private final RowProgram numbers;
  private final Instruction[] instructions;
  private final int registerCount;
  private final int outputCount;
  private final long costOfRow;

  /** The arrays of a run that has ended, for the next. Making them costs a tenth of a short run. */
  private final AtomicReference<@Nullable Scratch> spare = new AtomicReference<>();

  /** What one thread needs to run blocks. Each register is written before it is read. */
  private final class Scratch {
    final double[][] registers = new double[registerCount][];
    final double[] sum;
    final Workspace work;

    Scratch(int length) {
      for (int r = inputs.size(); r < registerCount; r++) {
        registers[r] = new double[length];
      }
      sum = new double[length];
      work = new Workspace(length);
    }
  }

  Routine(List<Node> outputs, Predicate<Node> isInput) {
    Schedule schedule = new Schedule(outputs, isInput);
    inputs = List.copyOf(schedule.inputs);
    numbers = new RowProgram(schedule.numbers);
    instructions = schedule.instructions.toArray(Instruction[]::new);
    registerCount = schedule.registerCount;
    outputCount = outputs.size();
    costOfRow = Arrays.stream(instructions).mapToLong(Routine::cost).sum();
  }

  private static int cost(Instruction instruction) {
    return switch (instruction.kind()) {
      case UNIVARIATE, UNIVARIATE_AND_SLOPE, BIVARIATE, BY_ROW -> FUNCTION_COST;
      default -> 1;
    };
  }

  /** The nodes whose values the caller gives, in the order in which it must give them. */
  List<Node> inputs() {
    return inputs;
  }

  long costOfRow() {
    return costOfRow;
  }

  /** Cuts a column into blocks. A short one is its own only block. */
  static double[][] inBlocks(double[] column) {
    if (column.length <= BLOCK) {
      return new double[][] {column};
    }
    double[][] blocks = new double[(column.length + BLOCK - 1) / BLOCK][];
    for (int k = 0; k < blocks.length; k++) {
      blocks[k] = Arrays.copyOfRange(column, k * BLOCK, Math.min(column.length, (k + 1) * BLOCK));
    }
    return blocks;
  }

  /**
   * Computes every output for all rows.
   *
   * @param given each input, in blocks
   * @param onNaN is told of each range of rows in which an output after the first may be NaN
   */
  double[][] run(double[] parameters, double[][][] given, int rows, Repair onNaN) {
    double[] hoisted = numbers.values(parameters, column -> Double.NaN);
    double[][] outputs = new double[outputCount][];
    Parallel.each(outputCount, (long) outputCount * rows, k -> outputs[k] = new double[rows]);
    Parallel.ranges(
        (rows + BLOCK - 1) / BLOCK,
        costOfRow * rows,
        (from, to) -> {
          if (from < to && !runBlocks(from, to, hoisted, given, outputs)) {
            onNaN.mend(outputs, from * BLOCK, Math.min(rows, to * BLOCK));
          }
        });
    return outputs;
  }

  /** Looks for NaN in a range of rows of the outputs, and mends what it can. */
  @FunctionalInterface
  interface Repair {
    void mend(double[][] outputs, int from, int to);
  }

  /**
   * Runs a range of blocks, and returns whether the outputs after the first are free of NaN. That
   * is read from their sum, which costs less than a test of each entry.
   */
  private boolean runBlocks(
      int from, int to, double[] hoisted, double[][][] given, double[][] outputs) {
    int rows = outputs[0].length, length = Math.min(BLOCK, rows);
    Scratch scratch = spare.getAndSet(null);
    if (scratch == null || scratch.sum.length != length) {
      scratch = new Scratch(length);
    }
    double[][] registers = scratch.registers;
    double[] sum = scratch.sum;
    Arrays.fill(sum, 0);
    for (int block = from; block < to; block++) {
      int first = block * BLOCK, count = Math.min(BLOCK, rows - first);
      for (int r = 0; r < given.length; r++) {
        registers[r] = given[r][block];
      }
      for (Instruction step : instructions) {
        if (step.kind() != Instruction.Kind.OUTPUT) {
          step.run(registers, hoisted, count, scratch.work);
          continue;
        }
        System.arraycopy(registers[step.a()], 0, outputs[step.target()], first, count);
        if (step.target() > 0) {
          Instruction.add(sum, registers[step.a()], sum, count);
        }
      }
    }
    boolean finite = Vectors.firstNonFinite(sum) < 0;
    spare.set(scratch);
    return finite;
  }
}
