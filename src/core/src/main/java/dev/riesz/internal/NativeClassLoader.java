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
 * Loads OpenBLAS from the module path as if from the class path. JavaCPP's jars are explicit
 * modules, which an automatic module does not pull in, and a descriptor of our own could not name
 * the one that holds the binaries, since that differs with the platform.
 */
final class NativeClassLoader extends URLClassLoader {
  private static final List<String> NAMES = List.of("dev.riesz.openblas", "org.bytedeco.");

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
    return NAMES.stream().anyMatch(name::startsWith);
  }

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
