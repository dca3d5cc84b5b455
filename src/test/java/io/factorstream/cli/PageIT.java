package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.cli.output.TextTable;
import io.factorstream.dataset.CsvOutput;
import io.factorstream.http.Api;
import io.factorstream.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The console in headless Chromium, against a real service. */
class PageIT {
    private static final String ODD_USER = "a/b é 🎬 <i>u</i>?&#%2F+";
    private static final String ODD_ITEM = "x/y ü 🍿 \"><b>i</b>?#%+";
    private static final String ODD_TITLE = "Amélie / 🎬 <img src=x onerror=alert(1)> &amp; " + "long".repeat(30);

    private static final String ODD_NAME = "<u>note</u>";
    private static final int PHONE = 360;

    private static Browser browser;
    private static TestService service;
    private static Api api;

    @BeforeAll
    static void start(@TempDir Path folder) {
        browser = new Browser();
        service = TestService.start(folder, "--rank=3", "--max-iterations=6", "--presets=varied?atMost=genres:4");
        api = service.api;
        Simulation world = Simulation.stars(60, 80, 1);
        world.items()
                .forEach(
                        (id, attributes) -> api.send("PUT", "/v1/items/" + id, Map.of("attributes", attributes.asMap()))
                                .expect(202));
        api.rate(world.ratings(900));
        api.describe("/v1/items/" + Api.encode(ODD_ITEM), Map.of("title", ODD_TITLE, ODD_NAME, ODD_TITLE));
        api.rate("2", ODD_ITEM, 4);
        api.rate("2", "80", 4);
        api.sweep();
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.close();
        }
        if (service != null) {
            service.close();
        }
    }

    @AfterEach
    void nothingWentWrongInTheBrowser() {
        List<String> errors = browser.errors();
        browser.driver.get("about:blank");
        browser.emulateWidth(1280);
        assertThat(errors).isEmpty();
    }

    @Test
    void itOpensOnTheServicesFiguresAndPlots() {
        open("");
        browser.eventually(() -> {
            JsonNode status = api.get("/v1/status");
            assertThat(browser.text("#total-ratings"))
                    .isEqualTo(status.get("ratings").asText());
            assertThat(number(browser.text("#rmse strong")))
                    .isCloseTo(status.get("rmse").asDouble(), within(0.006));
            assertThat(browser.text("#convergence strong"))
                    .isEqualTo(api.get("/v1/model").get("objective").size() + "");
            assertThat(browser.text("#throughput strong")).matches("\\d+");
        });
        assertThat(browser.texts(".plot canvas")).hasSize(5);
        assertThat(browser.text("#connection")).isEqualTo("Live");
    }

    @Test
    void ratingByKeyboardLowersThePredictionsAndRetractingUndoesIt() {
        open("?view=user");
        // The default list drops what is like a disliked item, and the widths compare only over the same items.
        browser.eventually(() -> browser.find("#ranking option[value='blend']").click());
        browser.find("#user-new").sendKeys(Keys.ENTER);
        String userId = browser.find("#user-id").getDomProperty("value");
        browser.eventually(() -> {
            assertThat(browser.texts("#found li")).hasSize(5);
            assertThat(browser.texts("#list li")).hasSize(10);
            assertThat(browser.text("#user-summary")).startsWith("A new user");
        });
        List<String> before = browser.texts("#list .figures small");
        double width = meanIntervalWidth();

        browser.find("#search").sendKeys(Keys.TAB);
        browser.tabToAndPress("#found button");
        browser.eventually(() -> assertThat(browser.text("#user-summary")).isEqualTo("1 rating"));
        assertThat(api.get("/v1/users/" + userId + "/ratings")
                        .at("/items/0/rating")
                        .asDouble())
                .isEqualTo(1);
        browser.eventually(() -> {
            JsonNode first = api.get("/v1/users/" + userId + "/recommendations?ranking=blend")
                    .at("/items/0");
            assertThat(number(browser.text("#list b")))
                    .isCloseTo(first.get("mean").asDouble(), within(0.006));
            assertThat(browser.texts("#list .change")).anyMatch(change -> change.startsWith("−"));
        });

        browser.eventually(() -> browser.find("#history button").sendKeys(Keys.ENTER));
        browser.eventually(() -> {
            assertThat(browser.text("#user-summary")).startsWith("A new user");
            assertThat(browser.texts("#list .figures small")).hasSameSizeAs(before);
            assertThat(meanIntervalWidth()).isCloseTo(width, within(0.02));
        });
    }

    @Test
    void oddIdsAndTitlesWorkStayTextAndFitAPhone() {
        browser.emulateWidth(PHONE);
        open("?view=user");
        browser.enter("#user-id", ODD_USER);
        browser.press(Keys.ENTER);
        browser.enter("#search", "amelie");
        browser.eventually(() -> assertThat(browser.texts("#found bdi")).containsExactly(ODD_TITLE));
        browser.find("#found button[value='5']").click();
        browser.eventually(() -> assertThat(browser.texts("#history bdi")).containsExactly(ODD_TITLE));
        assertThat(Api.itemIds(api.get("/v1/users/" + Api.encode(ODD_USER) + "/ratings")))
                .containsExactly(ODD_ITEM);

        browser.driver.navigate().refresh();
        browser.eventually(() -> browser.find("#list button").click());
        browser.eventually(() -> assertThat(browser.texts("#parts bdi")).contains(ODD_TITLE));
        assertThat(browser.text("#user-name")).isEqualTo(ODD_USER);
        browser.assertFitsAndStaysText();

        browser.press(Keys.ESCAPE);
        browser.find("#history button").click();
        browser.eventually(() -> assertThat(browser.texts("#history li")).isEmpty());
    }

    @Test
    void anItemIsFoundByKeyboardWithItsNeighboursAndItsAudienceLeadsToAUser() {
        browser.emulateWidth(PHONE);
        open("");
        browser.tabToAndPress("#views [href='?view=items']");
        assertThat(browser.hasFocus("#items h1")).isTrue();
        browser.press(Keys.TAB, "amelie", Keys.ENTER);
        browser.eventually(() -> assertThat(browser.texts("#matches bdi")).containsExactly(ODD_TITLE));
        browser.assertFitsAndStaysText();
        browser.tabToAndPress("#matches a");

        browser.driver.navigate().refresh();
        String item = "/v1/items/" + Api.encode(ODD_ITEM);
        browser.eventually(() -> {
            assertThat(browser.texts("#item-name")).containsExactly(ODD_TITLE);
            assertShows("#similar", item + "/similar");
            assertShows("#next", item + "/next");
        });
        assertThat(browser.texts("#item-attributes > *")).containsExactly(ODD_NAME, ODD_TITLE);
        browser.find("#audience-find").sendKeys(Keys.ENTER);
        List<String> audience = api.get(item + "/audience").findValuesAsText("userId");
        browser.eventually(
                () -> assertThat(browser.texts("#audience bdi")).hasSize(10).isEqualTo(audience));
        browser.assertFitsAndStaysText();

        browser.tabToAndPress("#audience a");
        assertThat(browser.driver.getTitle()).isEqualTo("User " + audience.get(0) + " · FactorStream");
        browser.driver.navigate().back();
        browser.eventually(() -> assertThat(browser.text("#item-name")).startsWith("Amélie"));
    }

    @Test
    void trendingFollowsAFilterInItsAddress() {
        browser.emulateWidth(PHONE);
        String filter = "exclude=genres:Drama";
        open("?view=trending&" + filter);

        browser.eventually(() -> {
            assertShows("#lately", "/v1/trending?" + filter);
            assertShows("#popular", "/v1/popular?" + filter);
            assertShows("#latest", "/v1/latest?" + filter);
        });
        assertThat(browser.texts("#latest bdi")).contains(ODD_TITLE);
        browser.assertFitsAndStaysText();
    }

    @Test
    void controlsShapeAUsersListAndAGroupsAndNameAnUnknownAttribute() {
        open("?user=7&preset=varied");
        addControl("Boost", "genres:Comedy*50");
        addControl("Diversity", "0.5");
        addControl("Goes with", "12");
        addControl("Without", "genre:<u>x</u>");
        String query = "preset=varied&boost=genres:Comedy*50&diversity=0.5&with=12";
        browser.eventually(() -> assertShows("#list", "/v1/users/7/recommendations?" + query));
        assertThat(browser.text("#list-controls .notice")).contains("'genre'", "'genres'");
        browser.assertFitsAndStaysText();

        browser.driver.navigate().refresh();
        assertThat(browser.texts("#list-controls .chips bdi")).hasSize(5).contains("Boost genres:Comedy*50");
        for (int left = 5; left > 0; left--) {
            browser.find("#list-controls .chips button").sendKeys(Keys.ENTER);
        }
        browser.eventually(() -> assertShows("#list", "/v1/users/7/recommendations"));
        List<String> shown = listed("#list");
        browser.find("#mark-shown").sendKeys(Keys.ENTER);
        browser.eventually(() -> assertThat(browser.texts("#history b")).contains("shown"));
        addControl("Skip shown", "1h");
        browser.eventually(() -> assertThat(listed("#list")).hasSize(10).doesNotContainAnyElementsOf(shown));

        addControl("Together with", "8");
        JsonNode group = api.post("/v1/group/recommendations", Map.of("userIds", List.of("7", "8"), "skipShown", "1h"));
        browser.eventually(() -> assertThat(listed("#list")).isEqualTo(Api.itemIds(group)));
    }

    @Test
    void aVisitorIsMergedOnlyOnceThatIsConfirmed() {
        api.rate("cookie", "5", 4);
        open("?user=member");
        browser.find("summary").sendKeys(Keys.ENTER, Keys.TAB);
        browser.press("cookie", Keys.ENTER);
        assertThat(browser.text("#confirmation-text")).contains("cookie", "cannot be undone");
        assertThat(api.get("/v1/users/member").get("known").asBoolean()).isFalse();
        browser.tabToAndPress("#confirmation-yes");

        browser.eventually(
                () -> assertThat(browser.text("#user-summary")).isEqualTo("1 rating · also known as cookie"));
    }

    @Test
    void aVersionIsRolledBackByKeyboardAndRefitsAreResumed() {
        browser.emulateWidth(PHONE);
        JsonNode first = api.get("/v1/versions").at("/versions/0");
        long number = first.get("version").asLong();
        open("?view=versions&version=" + number);
        api.rate("2", "3", 1);
        browser.tabToAndPress("#sweep");
        browser.tabToAndPress("#version-rows button");
        browser.press(Keys.ENTER);
        assertThat(api.get("/v1/versions").get("paused").asBoolean())
                .as("the focus starts on Cancel")
                .isFalse();
        browser.press(Keys.ENTER);
        browser.tabToAndPress("#confirmation-yes");

        browser.eventually(
                () -> assertThat(browser.text("#version-rows tr")).contains("A copy of version " + number, "Served"));
        assertThat(api.get("/v1/status").get("restoredFrom").asLong()).isEqualTo(number);
        assertThat(browser.text("#version-rows tr:last-child"))
                .contains(TextTable.fixed(first.at("/heldOut/ndcg10").asDouble(), 3));
        assertThat(browser.texts("#weights bdi")).containsExactlyElementsOf(first.get("weights")::fieldNames);
        assertThat(browser.texts("#weights th small")).doesNotContain("");
        assertThat(number(browser.text("#weights td:last-child")))
                .isCloseTo(first.get("weights").elements().next().asDouble(), within(0.006));
        browser.assertFitsAndStaysText();

        assertThat(browser.text("#pause")).isEqualTo("Resume refits");
        browser.find("#pause").sendKeys(Keys.ENTER);
        browser.eventually(() -> assertThat(browser.text("#pause")).isEqualTo("Pause refits"));
        assertThat(api.get("/v1/versions").get("paused").asBoolean()).isFalse();
    }

    @Test
    void aRejectionShowsInHealthWhichLeadsToItsReason() {
        browser.emulateWidth(PHONE);
        open("");
        browser.eventually(() -> assertThat(browser.text("#verdict")).isEqualTo("All is well"));
        try (var producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", service.bootstrapServers()),
                new StringSerializer(),
                new StringSerializer())) {
            String record = "{\"userId\": \"a\", \"<u>five</u>\": \"b\", \"rating\": 5}";
            assertThat(producer.send(new ProducerRecord<>(service.prefix + ".ratings", record)))
                    .succeedsWithin(Api.PATIENCE);
        }
        browser.eventually(() -> assertThat(browser.text("#verdict")).isEqualTo("1 thing to look at"));
        browser.assertFitsAndStaysText();
        browser.tabToAndPress("#concerns a");

        assertThat(browser.driver.getCurrentUrl()).endsWith("/?view=rejections");
        assertThat(browser.text("#rejection-rows tr"))
                .contains("A field is missing", "missing_field · itemId", "<u>five</u>");
        browser.assertFitsAndStaysText();
    }

    @Test
    void evaluatesReportOpensFromAFileFitsAPhoneAndKeepsTitlesText(@TempDir Path folder) throws IOException {
        Path ratings = Offline.writeRatings(
                folder.resolve("<u>r.csv"), Simulation.fans(60, 40, 1).ratings(900));
        Path items = folder.resolve("items.csv");
        try (CsvOutput csv = CsvOutput.create(items, List.of("item", "title"))) {
            IntStream.rangeClosed(1, 40).forEach(item -> csv.row(Integer.toString(item), ODD_TITLE));
        }
        Path report = folder.resolve("report.html");
        Offline.run("evaluate", "--ratings", ratings, "--items", items, "--rank=2", "--report", report);

        browser.emulateWidth(PHONE);
        browser.driver.get(report.toUri().toString());
        assertThat(browser.text("h1")).isEqualTo("Is <u>r.csv worth serving?");
        assertThat(browser.texts("li bdi")).isNotEmpty().containsOnly(ODD_TITLE);
        assertThat(browser.find("#calibration circle").isDisplayed()).isTrue();
        assertThat(browser.find("#lists .bar").getSize().getWidth()).isGreaterThan(50);
        assertThat(browser.driver.executeScript("return performance.getEntriesByType('resource').length"))
                .isEqualTo(0L);
        browser.assertFitsAndStaysText();
    }

    @Test
    void anExplanationGivesReasonsAndEachStarsChanceAndItsPartsAddUp() {
        open("?user=3");
        browser.eventually(() -> browser.find("#list button").sendKeys(Keys.ENTER));
        browser.eventually(() -> assertThat(browser.texts("#parts tr")).hasSizeGreaterThan(4));
        JsonNode first = api.get("/v1/users/3/recommendations").at("/items/0");
        assertThat(browser.texts("#reasons bdi")).isNotEmpty().isEqualTo(first.findValuesAsText("text"));
        JsonNode chances = api.predict("3", first.get("itemId").asText()).get("probabilities");
        assertThat(browser.texts("#chances b")).containsExactly("1", "2", "3", "4", "5");
        assertThat(browser.texts("#chances small"))
                .isEqualTo(chances.valueStream()
                        .map(chance -> Math.round(100 * chance.asDouble()) + "%")
                        .toList());
        assertThat(browser.texts("#list li:first-child .bars i")).hasSize(5);

        double parts = browser.texts("#parts tr:not(.total) td:last-child").stream()
                .mapToDouble(PageIT::number)
                .sum();
        assertThat(parts)
                .isCloseTo(number(browser.text("#parts .total td:last-child")), within(0.006))
                .isCloseTo(number(browser.text("#list b")), within(0.011));

        browser.driver.switchTo().activeElement().sendKeys(Keys.ESCAPE);
        assertThat(browser.driver.switchTo().activeElement()).isEqualTo(browser.find("#list button"));
    }

    @Test
    void aLockedEmptyServiceAsksForKeysAndSaysWhenItHasGone(@TempDir Path folder) {
        try (TestService locked =
                TestService.start(folder, "--read-keys=reader", "--write-keys=writer", "--rating-scale=0:100")) {
            browser.driver.get(locked.api.url() + "/?view=user");
            awaitPrompt("This service needs an API key.");
            browser.find("#key-cancel").click();
            browser.eventually(() -> assertThat(browser.text("#connection")).isEqualTo("Locked"));
            browser.find("#key-open").click();
            browser.find("#key-value").sendKeys("wrong", Keys.ENTER);
            awaitPrompt("That key was not accepted.");
            browser.find("#key-value").sendKeys("reader", Keys.ENTER);
            browser.eventually(() -> assertThat(browser.text("#list-empty")).startsWith("There are no items yet"));

            browser.enter("#search", "first item");
            browser.eventually(() -> browser.find("#found input").sendKeys("72.5", Keys.ENTER));
            awaitPrompt("That key may not change ratings.");
            browser.find("#key-value").sendKeys("writer", Keys.ENTER);
            browser.eventually(() -> assertThat(browser.texts("#history b")).containsExactly("72.5"));

            browser.driver.navigate().refresh();
            browser.eventually(() -> assertThat(browser.texts("#history b")).containsExactly("72.5"));

            // With events alone, the stars give way to likes.
            locked.api.withKey("writer").post("/v1/events?wait=true", Map.of("userId", "2", "itemId", "kettle"));
            browser.find("#history button").click();
            browser.eventually(
                    () -> browser.find("#found [aria-label='Like kettle']").click());
            browser.eventually(() -> assertThat(browser.texts("#history b")).containsExactly("like"));
            assertThat(browser.find("#ranking").isDisplayed()).isFalse();
        }
        browser.eventually(() -> assertThat(browser.text("#status-error")).contains("cannot be reached"));
        List<String> errors = browser.errors();
        browser.driver.get("about:blank");
        assertThat(errors).isNotEmpty().allMatch(error -> error.contains("Failed to load resource"));
        browser.errors();
    }

    private static void open(String query) {
        browser.driver.get(api.url() + "/" + query);
    }

    private static void addControl(String label, String value) {
        browser.find("#list-controls select").sendKeys(label, Keys.TAB);
        browser.press(value, Keys.ENTER);
    }

    /** The ids of the items that a list links to. */
    private static List<String> listed(String list) {
        Object ids = browser.driver.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(link => new URL(link.href).searchParams.get('item'))",
                list + " a");
        return ((List<?>) ids).stream().map(String::valueOf).toList();
    }

    private static void assertShows(String list, String route) {
        assertThat(listed(list)).as(list).isNotEmpty().isEqualTo(Api.itemIds(api.get(route)));
    }

    private static void awaitPrompt(String reason) {
        browser.eventually(() -> assertThat(browser.text("#key-reason")).isEqualTo(reason));
    }

    private static double meanIntervalWidth() {
        return browser.texts("#list .figures small").stream()
                .map(interval -> interval.split(" to "))
                .mapToDouble(ends -> number(ends[1]) - number(ends[0]))
                .average()
                .orElseThrow();
    }

    private static double number(String shown) {
        return Double.parseDouble(shown.replace('−', '-'));
    }
}
