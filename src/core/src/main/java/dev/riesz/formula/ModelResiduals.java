package dev.riesz.formula;

import dev.riesz.formula.internal.model.Model;
import dev.riesz.formula.internal.model.Statements;
import dev.riesz.formula.internal.start.Starts;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.solve.internal.search.Guided;
import dev.riesz.solve.internal.search.Search;
import java.util.List;

/** The residuals with the capabilities that solvers look for, which are not API. */
final class ModelResiduals extends Residuals implements Approximate, Guided {
  ModelResiduals(Statements statements, Model model) {
    super(statements, model);
  }

  @Override
  public Accuracy accuracy() {
    return Accuracy.of(model.map());
  }

  @Override
  public List<double[]> findStarts(Search<?, ?> search) {
    return Starts.find(model, search);
  }
}
