package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.security.auth.module.UnixSystem;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;

/** The headless Chromium that is on the PATH. It never downloads one. */
final class Browser implements AutoCloseable {
    private static final int MOST_TABS = 60;

    final ChromeDriver driver;

    /** Skips the calling tests if there is no browser or no driver. */
    Browser() {
        Optional<File> chromium = onPath("chromium", "chromium-browser");
        Optional<File> chromedriver = onPath("chromedriver");
        String message = "Skipped: install chromium and chromium-driver";
        if (chromium.isEmpty() || chromedriver.isEmpty()) {
            System.err.println(message);
        }
        assumeTrue(chromium.isPresent() && chromedriver.isPresent(), message);
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium.get())
                .addArguments("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync")
                .addArguments("--disable-background-networking", "--disable-component-update")
                .addArguments("--disable-dev-shm-usage", "--window-size=1280,1100");
        if (new UnixSystem().getUid() == 0) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of("browser", "SEVERE"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(chromedriver.get())
                        .build(),
                options);
    }

    private static Optional<File> onPath(String... names) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of(names).map(name -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .map(Path::toFile)
                .findFirst();
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    /** What is visible of the first match. */
    String text(String selector) {
        return find(selector).getText();
    }

    /** The text of every match, taken at one moment. */
    List<String> texts(String selector) {
        Object texts = driver.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)", selector);
        return ((List<?>) texts).stream().map(String::valueOf).toList();
    }

    /** Replaces a field's text as an input method would, which unlike the driver's keys can enter emoji. */
    void enter(String selector, String text) {
        driver.executeScript("arguments[0].focus(); arguments[0].select()", find(selector));
        driver.executeCdpCommand("Input.insertText", Map.of("text", text));
    }

    /** Presses Tab until the focus is on a match, and then Enter, as somebody without a pointer would. */
    void tabToAndPress(String selector) {
        eventually(() -> find(selector));
        for (int presses = 0; !hasFocus(selector); presses++) {
            assertThat(presses).as("Tab reaches %s", selector).isLessThan(MOST_TABS);
            press(Keys.TAB);
        }
        press(Keys.ENTER);
    }

    void press(CharSequence... keys) {
        new Actions(driver).sendKeys(keys).perform();
    }

    boolean hasFocus(String selector) {
        return Boolean.TRUE.equals(
                driver.executeScript("return document.activeElement.matches(arguments[0])", selector));
    }

    /** Nothing needs scrolling sideways, and no text has become one of the elements that the tests' hostile texts hold. */
    void assertFitsAndStaysText() {
        assertThat(texts("bdi *, small *, body img[src='x'], body script, body u"))
                .isEmpty();
        assertThat(
                        driver.executeScript(
                                "return [...document.querySelectorAll('html, dialog')].every(n => n.scrollWidth <= n.clientWidth)"))
                .as("the page fits")
                .isEqualTo(true);
    }

    void emulateWidth(int pixels) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", pixels, "height", 1100, "deviceScaleFactor", 1, "mobile", false));
    }

    void eventually(ThrowingRunnable assertion) {
        Awaitility.await()
                .atMost(Duration.ofSeconds(45))
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .untilAsserted(assertion);
    }

    /** Script errors, refused resources and breaches of the content security policy since the last call. */
    List<String> errors() {
        return driver.manage().logs().get("browser").getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
