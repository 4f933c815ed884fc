package dev.riesz.cli.internal.equations;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/**
 * Keeps an equation such as {@code -V/R = 2} from being read as an option. An argument that holds
 * =, &lt; or &gt; and does not begin with two dashes is never one. The arguments are put in an
 * order that cannot be misread: the options with their values, then {@code --}, and then all else.
 */
public final class EquationArguments implements IParameterPreprocessor {
  @Override
  @SuppressWarnings("JdkObsolete") // The stack is picocli's.
  public boolean preprocess(
      Stack<String> args, CommandSpec command, ArgSpec unused, Map<String, Object> info) {
    // A value such as "-h < 1" begins as the option -h does. Missing values are caught below.
    command.parser().allowOptionsAsOptionParameters(true);
    List<String> options = new ArrayList<>();
    List<String> others = new ArrayList<>();
    boolean ended = false;
    while (!args.isEmpty()) {
      String arg = args.pop();
      if (ended || !isOption(arg)) {
        others.add(arg);
      } else if (arg.equals("--")) {
        ended = true;
      } else {
        OptionSpec option = command.optionsMap().get(arg.split("=", 2)[0]);
        if (option == null) {
          throw new ParameterException(command.commandLine(), "Unknown option: '" + arg + "'");
        }
        options.add(arg);
        if (option.arity().min() > 0 && !arg.contains("=")) {
          if (args.isEmpty() || args.peek().startsWith("--")) {
            throw new ParameterException(
                command.commandLine(), arg + " needs a value: " + option.paramLabel());
          }
          options.add(args.pop());
        }
      }
    }
    options.add("--");
    options.addAll(others);
    for (int i = options.size() - 1; i >= 0; i--) {
      args.push(options.get(i));
    }
    return false;
  }

  private static boolean isOption(String arg) {
    return arg.startsWith("--")
        || (arg.startsWith("-") && arg.chars().noneMatch(c -> c == '=' || c == '<' || c == '>'));
  }
}
