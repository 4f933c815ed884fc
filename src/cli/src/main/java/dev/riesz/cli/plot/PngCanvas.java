package dev.riesz.cli.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Draws PNG with Java 2D. The constructor fails on a machine with no fonts. */
final class PngCanvas implements Canvas {
  /** The image's pixels for each pixel of the layout. More give sharper text and a larger file. */
  private static final double SCALE = 1.5;

  private final BufferedImage image;
  private final Graphics2D g;

  PngCanvas(int width, int height) {
    image =
        new BufferedImage(
            (int) (SCALE * width), (int) (SCALE * height), BufferedImage.TYPE_INT_RGB);
    g = image.createGraphics();
    g.setColor(Color.WHITE);
    g.fillRect(0, 0, image.getWidth(), image.getHeight());
    g.scale(SCALE, SCALE);
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    g.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    if (g.getFontMetrics().stringWidth("0") == 0) {
      throw new IllegalStateException("the default font has no digits");
    }
  }

  @Override
  public void line(List<Point> points, int rgb, double width, boolean dashed) {
    g.setColor(new Color(rgb));
    float[] dashes = dashed ? new float[] {7, 5} : null;
    g.setStroke(
        new BasicStroke((float) width, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, dashes, 0));
    g.draw(path(points));
  }

  @Override
  public void area(List<Point> corners, int rgb) {
    g.setColor(new Color(Math.round(255 * AREA_OPACITY) << 24 | rgb, /* hasalpha= */ true));
    g.fill(path(corners));
  }

  private static Path2D path(List<Point> points) {
    var path = new Path2D.Double();
    path.moveTo(points.get(0).x(), points.get(0).y());
    points.forEach(p -> path.lineTo(p.x(), p.y()));
    return path;
  }

  @Override
  public void dots(List<Point> points, int rgb, double radius) {
    g.setColor(new Color(rgb));
    for (Point p : points) {
      g.fill(new Ellipse2D.Double(p.x() - radius, p.y() - radius, 2 * radius, 2 * radius));
    }
  }

  @Override
  public void text(String text, double x, double y, int size, double anchor, boolean upward) {
    AffineTransform saved = g.getTransform();
    g.setColor(new Color(TEXT_COLOUR));
    g.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, size));
    g.translate(x, y);
    g.rotate(upward ? -Math.PI / 2 : 0);
    g.drawString(text, (float) (-anchor * g.getFontMetrics().stringWidth(text)), 0);
    g.setTransform(saved);
  }

  @Override
  public byte[] bytes() throws IOException {
    g.dispose();
    var bytes = new ByteArrayOutputStream();
    try (var stream = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", stream);
    }
    return bytes.toByteArray();
  }
}
