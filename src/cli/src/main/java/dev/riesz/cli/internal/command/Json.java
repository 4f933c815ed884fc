package dev.riesz.cli.internal.command;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A JSON object, written in ASCII so that no terminal's encoding can spoil it. */
public final class Json {
  private final StringJoiner members = new StringJoiner(", ", "{", "}");

  /** Adds a member. A number that is not finite becomes null. */
  public Json put(String key, @Nullable Object value) {
    members.add(string(key) + ": " + write(value));
    return this;
  }

  @Override
  public String toString() {
    return members.toString();
  }

  private static String write(@Nullable Object value) {
    if (value == null || (value instanceof Number x && !Double.isFinite(x.doubleValue()))) {
      return "null";
    } else if (value instanceof double[] array) {
      return write(Arrays.stream(array).boxed().toList());
    } else if (value instanceof double[][] rows) {
      return write(List.of(rows));
    } else if (value instanceof List<?> list) {
      return list.stream().map(Json::write).collect(joining(", ", "[", "]"));
    }
    boolean literal = value instanceof Number || value instanceof Boolean || value instanceof Json;
    return literal ? value.toString() : string(value.toString());
  }

  private static String string(String text) {
    var json = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c > '~') {
        json.append("\\u%04x".formatted((int) c));
      } else {
        json.append(c == '"' || c == '\\' ? "\\" : "").append(c);
      }
    }
    return json.append('"').toString();
  }
}
