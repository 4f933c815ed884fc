package dev.riesz.formula.internal.syntax;

import dev.riesz.autodiff.internal.elementary.Bivariate;
import dev.riesz.autodiff.internal.elementary.Univariate;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A function of the language, under one of its names. It has one argument or two. */
public record Builtin(String name, @Nullable Univariate ofOne, @Nullable Bivariate ofTwo) {
  private static final Map<String, Builtin> BY_NAME = table();

  private static Map<String, Builtin> table() {
    Map<String, Univariate> ofOne = new TreeMap<>();
    for (Univariate f : Univariate.values()) {
      ofOne.put(f.name().toLowerCase(Locale.ROOT), f);
    }
    ofOne.remove("log_gamma");
    for (String name : List.of("lgamma", "logGamma", "loggamma", "gammaln")) {
      ofOne.put(name, Univariate.LOG_GAMMA);
    }
    ofOne.put("ln", Univariate.LOG);
    ofOne.put("arcsin", Univariate.ASIN);
    ofOne.put("arccos", Univariate.ACOS);
    ofOne.put("arctan", Univariate.ATAN);
    Map<String, Builtin> table = new TreeMap<>();
    ofOne.forEach((name, f) -> table.put(name, new Builtin(name, f, null)));
    for (Bivariate f : Bivariate.values()) {
      String name = f.name().toLowerCase(Locale.ROOT);
      table.put(name, new Builtin(name, null, f));
    }
    return table;
  }

  /** Returns the function with this name, or null. */
  public static @Nullable Builtin named(String name) {
    return BY_NAME.get(name);
  }

  /** Returns all names, in alphabetical order. */
  public static List<String> names() {
    return List.copyOf(BY_NAME.keySet());
  }

  /** Returns the number of arguments. */
  public int arity() {
    return ofOne != null ? 1 : 2;
  }
}
