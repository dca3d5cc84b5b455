package io.factorstream.dataset;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.RealData;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KnownDatasetsTest {
    private final List<String> notices = new ArrayList<>();
    private final ReadOptions options = new ReadOptions().notices(notices::add);

    @TempDir
    Path folder;

    private Map<String, Object> first(Side side, String text) {
        return Datasets.readAttributes(Samples.write(folder, text), side, options)
                .get("1")
                .asMap();
    }

    @Test
    void movieLens100kIsRecognisedByShapeUnderAnyName() {
        assertThat(first(Side.USER, "1|30|F|writer|T8H1N\n"))
                .isEqualTo(Map.of("age", 30.0, "gender", "F", "occupation", "writer"));
        assertThat(first(Side.ITEM, "1|Kite, The (1996)|03-Jan-1997||http://x|0|1" + "|0".repeat(16) + "|1\n"))
                .isEqualTo(Map.of("title", "Kite, The (1996)", "year", 1997.0, "genres", List.of("Action", "Western")));
        assertThat(notices).isEmpty();
    }

    @Test
    void theDoubleColonEditionsAreRecognised() {
        assertThat(Datasets.readRatings(Samples.write(folder, "1::20::3.5::978300760\n"), options)
                        .ratings())
                .containsExactly(new Rating("1", "20", 3.5, 978300760000L));
        assertThat(first(Side.USER, "1::F::25::12::02139\n"))
                .isEqualTo(Map.of("age", 25.0, "gender", "F", "occupation", "programmer"));
        assertThat(first(Side.ITEM, "1::\"Tin\" Fox, The (1998)::Drama|War|Crime\n2::Kite (1990)::Drama|War|Crime\n"))
                .isEqualTo(Map.of(
                        "title",
                        "\"Tin\" Fox, The (1998)",
                        "year",
                        1998.0,
                        "genres",
                        List.of("Drama", "War", "Crime")));
    }

    @Test
    void theCsvEditionsAreRecognised() {
        assertThat(first(Side.ITEM, "movieId,title,genres\n1,\"Kite, The (2015)\",Drama\n"))
                .isEqualTo(Map.of("title", "Kite, The (2015)", "year", 2015.0, "genres", List.of("Drama")));
        assertThat(first(Side.ITEM, "movieId,title,genres\n1,Undated,(no genres listed)\n"))
                .isEqualTo(Map.of("title", "Undated"));
    }

    @Test
    void movieLens100kIsReadAsItShips() {
        Dataset dataset = Datasets.read(
                RealData.movieLens("u.data"), RealData.movieLens("u.user"), RealData.movieLens("u.item"), options);

        assertThat(dataset.ratings().size()).isEqualTo(100_000);
        assertThat(dataset.ratings().get(0)).isEqualTo(new Rating("196", "242", 3, 881250949000L));
        assertThat(dataset.users()).hasSize(943);
        assertThat(dataset.items()).hasSize(1682);
        assertThat(dataset.items().get("543").get("title")).isEqualTo("Misérables, Les (1995)");
        assertThat(dataset.items().get("267").get("year")).isNull();
        assertThat(notices).singleElement().asString().contains("Latin-1");
    }

    @Test
    void instEvalIsReadWithItsColumnsNamed() {
        options.userColumn("s").itemColumn("d").ratingColumn("y").covariates(List.of("service"));

        Dataset dataset = Datasets.readRatings(RealData.instEval(), options);

        assertThat(dataset.ratings().size()).isEqualTo(73_421);
        assertThat(dataset.ratings().get(1))
                .isEqualTo(new Rating("1", "1050", 2, 0, Attributes.of(Map.of("service", 1))));
        assertThat(notices).isEmpty();
    }
}
