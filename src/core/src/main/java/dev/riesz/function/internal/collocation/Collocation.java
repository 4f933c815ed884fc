package dev.riesz.function.internal.collocation;

import static dev.riesz.internal.Checks.format;

import dev.riesz.autodiff.Real;
import dev.riesz.function.Mesh;
import dev.riesz.function.Values;
import dev.riesz.function.internal.basis.GaussRule;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.WeightedSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * An equation for functions on one mesh, as a map. Its rows are the equations at the Gauss nodes of
 * each piece, then the jumps of the derivatives that must be continuous, and last the conditions.
 * The codomain has the L² norm of the equations by Gauss's rule, and weight 1 on the other rows.
 */
public final class Collocation implements FrechetDifferentiable<double[], double[]> {
  private final Layout layout;
  private final WeightedSpace domain;
  private final WeightedSpace codomain;
  private final List<Row> list = new ArrayList<>();
  private final Rows rows;

  /**
   * Makes the map.
   *
   * @param reference gives the mesh, and the functions for which the rules of integrals are chosen
   * @param viscosity a factor on the highest derivatives, which is 1 for the equation itself
   */
  public Collocation(Approximation reference, double viscosity, WeightedSpace domain) {
    this.domain = domain;
    layout = reference.layout;
    Mesh mesh = layout.mesh;
    List<Function<Values, Real>> equations = layout.description.equations;
    for (int piece = 0; piece < mesh.pieces(); piece++) {
      for (int node = 0; node < Layout.NODES; node++) {
        Site site = Site.node(mesh, piece, node);
        equations.forEach(equation -> list.add(new Row(equation, site)));
      }
    }
    int perPiece = Layout.NODES * equations.size(), atNodes = list.size();
    for (int piece = 1; piece < mesh.pieces(); piece++) {
      addJumps(Site.end(mesh, piece - 1, true), Site.end(mesh, piece, false));
    }
    layout.description.conditions.forEach(condition -> list.add(new Row(condition, null)));
    double[] gauss = GaussRule.of(Layout.NODES).weights;
    codomain =
        WeightedSpace.of(
            Vectors.tabulate(
                list.size(),
                i ->
                    i < atNodes
                        ? gauss[i % perPiece / equations.size()] * mesh.length(i / perPiece) / 2
                        : 1));
    rows = new Rows(list, reference, viscosity);
  }

  /** Returns the equation itself, with the plain L² norm on its unknowns. */
  public static Collocation of(Approximation reference) {
    return new Collocation(reference, 1, WeightedSpace.of(reference.layout.weights(u -> 1)));
  }

  private void addJumps(Site left, Site right) {
    for (int u = 0; u < layout.functionCount(); u++) {
      for (int d = 0; d < layout.order(u); d++) {
        int function = u, derivative = d;
        list.add(
            new Row(
                reader ->
                    reader
                        .read(function, derivative, left, false)
                        .minus(reader.read(function, derivative, right, false)),
                right));
      }
    }
  }

  @Override
  public HilbertSpace<double[]> domain() {
    return domain;
  }

  @Override
  public HilbertSpace<double[]> codomain() {
    return codomain;
  }

  @Override
  public double[] apply(double[] x) {
    return rows.values(domain.requireMember(x, "the argument"));
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] x) {
    return linearize(x).derivative().get();
  }

  @Override
  public Linearization<double[], double[]> linearize(double[] x) {
    Rows.Evaluated at = rows.linearize(domain.requireMember(x, "the argument").clone());
    return new Linearization<>(
        at.values(), () -> new SparseOperator<>(domain, codomain, rows.jacobian(at)));
  }

  /** Whether an evaluation has met an integral. */
  public boolean hasIntegrals() {
    return rows.hasIntegrals();
  }

  /** Says which equation or condition has no finite value or derivative at a vector, if one has. */
  public Optional<String> whereNotFinite(double[] x) {
    Rows.Evaluated at = rows.linearize(x);
    int row = Vectors.firstNonFinite(at.values());
    String what = row >= 0 ? "value" : "derivative";
    if (row < 0) {
      row = Vectors.firstNonFinite(rows.jacobian(at).absoluteTimes(Vectors.filled(x.length, 1)));
    }
    if (row < 0) {
      return Optional.empty();
    }
    Site site = list.get(row).site();
    Description description = layout.description;
    return Optional.of(
        (site == null
                ? format(
                    "condition %d has no finite %s",
                    row + 1 - list.size() + description.conditions.size(), what)
                : format(
                    "equation %d has no finite %s at %.6g",
                    row % description.equations.size() + 1, what, site.x()))
            + rows.outside(row, x).map(why -> ", where " + why).orElse(""));
  }
}
