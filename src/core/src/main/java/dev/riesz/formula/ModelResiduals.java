package dev.riesz.formula;

import dev.riesz.formula.internal.model.Model;
import dev.riesz.formula.internal.model.Statements;
import dev.riesz.operator.internal.Approximate;

/** The residuals with the capabilities that solvers look for, which are not API. */
final class ModelResiduals extends Residuals implements Approximate {
  ModelResiduals(Statements statements, Model model) {
    super(statements, model);
  }

  @Override
  public Accuracy accuracy() {
    return Accuracy.of(model.map());
  }
}
