import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Date;
import java.util.Map;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;

/** For each file in a folder, prints its name and what SnakeYAML makes of it: its value with types, or "refused". */
public class Judge {
  static String spell(Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> spell(entry.getKey()) + ":" + spell(entry.getValue()))
          .sorted()
          .collect(Collectors.joining(",", "{", "}"));
    }
    if (value instanceof Collection<?> list) {
      return list.stream().map(Judge::spell).collect(Collectors.joining(",", "[", "]"));
    }
    if (value instanceof byte[] bytes) {
      return spell(new String(bytes, StandardCharsets.UTF_8));
    }
    if (value instanceof String text) {
      return text.chars()
          .mapToObj(c -> c > ' ' && c <= '~' && c != '"' && c != '\\' ? "" + (char) c : String.format("\\u%04x", c))
          .collect(Collectors.joining("", "\"", "\""));
    }
    return value instanceof Date date ? "date" + date.getTime() : String.valueOf(value);
  }

  static String verdict(Path file) {
    try (Reader reader = Files.newBufferedReader(file)) {
      return spell(new Yaml(new SafeConstructor(new LoaderOptions())).load(reader));
    } catch (Exception error) {
      return "refused";
    }
  }

  public static void main(String[] folders) throws Exception {
    try (var files = Files.list(Path.of(folders[0]))) {
      files.forEach(file -> System.out.println(file.getFileName() + " " + verdict(file)));
    }
  }
}
