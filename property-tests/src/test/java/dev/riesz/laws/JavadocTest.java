package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;

class JavadocTest {
  private final List<String> documented = new ArrayList<>();
  private final List<String> bare = new ArrayList<>();

  @Test
  void everyPublicMemberHasAComment() throws IOException {
    List<Path> sources =
        Stream.of("src/core", "src/openblas", "src/cli", "src/spark", "property-tests")
            .flatMap(module -> Repository.files(Path.of(module, "src/main/java"), ".java").stream())
            .filter(file -> !file.toString().replace('\\', '/').contains("/internal/"))
            .toList();
    var compiler = ToolProvider.getSystemJavaCompiler();
    try (var files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8)) {
      var task =
          (JavacTask)
              compiler.getTask(
                  null, files, null, null, null, files.getJavaFileObjectsFromPaths(sources));
      for (var unit : task.parse()) {
        unit.getTypeDecls()
            .forEach(
                type ->
                    visit(Trees.instance(task), new TreePath(new TreePath(unit), type), "", false));
      }
    }
    assertThat(documented).hasSizeGreaterThan(300);
    assertThat(bare).isEmpty();
  }

  private void visit(Trees trees, TreePath path, String owner, boolean inInterface) {
    if (path.getLeaf() instanceof ClassTree type
        && check(trees, path, owner + type.getSimpleName(), type.getModifiers(), inInterface)) {
      type.getMembers()
          .forEach(
              member ->
                  visit(
                      trees,
                      new TreePath(path, member),
                      owner + type.getSimpleName() + ".",
                      type.getKind() == Tree.Kind.INTERFACE));
    } else if (path.getLeaf() instanceof MethodTree method
        && !method.getModifiers().toString().contains("@Override")) {
      check(trees, path, owner + method.getName(), method.getModifiers(), inInterface);
    } else if (path.getLeaf() instanceof VariableTree field) {
      check(trees, path, owner + field.getName(), field.getModifiers(), inInterface);
    }
  }

  /** Returns whether users see this member. */
  private boolean check(
      Trees trees, TreePath path, String name, ModifiersTree modifiers, boolean inInterface) {
    Set<Modifier> flags = modifiers.getFlags();
    boolean seen =
        inInterface
            ? !flags.contains(Modifier.PRIVATE)
            : flags.contains(Modifier.PUBLIC) || flags.contains(Modifier.PROTECTED);
    if (seen) {
      (trees.getDocComment(path) == null ? bare : documented).add(name);
    }
    return seen;
  }
}
