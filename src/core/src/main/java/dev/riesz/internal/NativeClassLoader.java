package dev.riesz.internal;

import java.io.File;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Loads the OpenBLAS kernels from jars on the module path as if they were on the class path.
 *
 * <p>Our jars are automatic modules, which do not cause JavaCPP's explicit modules to be resolved,
 * so its classes would not be found. A module descriptor of our own would not help: it would have
 * to name the module with the native binaries, and that name differs between platforms.
 */
final class NativeClassLoader extends URLClassLoader {
  /** The prefixes of the modules and classes that this loader takes over. */
  private static final List<String> PREFIXES = List.of("dev.riesz.openblas", "org.bytedeco.");

  private NativeClassLoader(URL[] jars, @Nullable ClassLoader parent) {
    super(jars, parent);
  }

  /** The loader in which to look for the native kernels. */
  static @Nullable ClassLoader forKernels() throws MalformedURLException {
    ClassLoader own = Kernels.class.getClassLoader();
    String modulePath = System.getProperty("jdk.module.path", "");
    if (modulePath.isEmpty()) {
      return own;
    }
    Path[] entries =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(modulePath)
            .map(Path::of)
            .toArray(Path[]::new);
    List<URL> jars = new ArrayList<>();
    for (ModuleReference module : ModuleFinder.of(entries).findAll()) {
      if (isNative(module.descriptor().name()) && module.location().isPresent()) {
        jars.add(module.location().get().toURL());
      }
    }
    return jars.isEmpty() ? own : new NativeClassLoader(jars.toArray(URL[]::new), own);
  }

  private static boolean isNative(String name) {
    return PREFIXES.stream().anyMatch(name::startsWith);
  }

  /**
   * Looks for the native kernels' classes in this loader's own jars first, and leaves all others to
   * the parent.
   */
  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (!isNative(name) || findResource(name.replace('.', '/') + ".class") == null) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> known = findLoadedClass(name);
      return known != null ? known : findClass(name);
    }
  }
}
