package io.factorstream.publication;

import static io.factorstream.publication.Numbers.array;
import static io.factorstream.publication.Numbers.list;

import io.factorstream.avro.Covariate;
import io.factorstream.avro.ModelOptions;
import io.factorstream.avro.ModelParameters;
import io.factorstream.avro.PriorNumbers;
import io.factorstream.avro.RatingTuning;
import io.factorstream.model.RatingScale;
import io.factorstream.model.covariates.Column;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.values.ValueModel;
import io.factorstream.model.values.ValueSet;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.Prior;
import io.factorstream.model.version.RatingSummary;
import io.factorstream.model.version.Tuning;
import io.factorstream.model.version.UserNoise;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A model's global parameters to and from Avro. */
public final class ParameterRecords {
    private ParameterRecords() {}

    public static ModelParameters toRecord(Parameters parameters) {
        Design design = parameters.design();
        RatingSummary ratings = parameters.ratings();
        return new ModelParameters(
                toRecord(design.spec()),
                design.columns().stream().map(ParameterRecords::toRecord).toList(),
                Arrays.stream(design.fixedColumns()).boxed().toList(),
                Arrays.stream(design.slopeColumns()).boxed().toList(),
                list(parameters.beta()),
                toRecord(parameters.userPrior()),
                toRecord(parameters.itemPrior()),
                parameters.noise(),
                parameters.recencyWeight(),
                ratings.scale().min(),
                ratings.scale().max(),
                ratings.mean(),
                ratings.variance(),
                ratings.count(),
                ratings.users(),
                ratings.items());
    }

    public static ModelOptions toRecord(ModelSpec spec) {
        return new ModelOptions(
                spec.kind().toString(),
                spec.rank(),
                spec.perItemNoise(),
                spec.seed(),
                spec.covariates(),
                spec.slopes(),
                spec.maxIterations(),
                spec.tolerance());
    }

    private static Covariate toRecord(Column column) {
        return new Covariate(
                column.source().name().toLowerCase(Locale.ROOT),
                column.attribute(),
                column.level(),
                column.reference(),
                column.center(),
                column.scale(),
                column.min(),
                column.max());
    }

    private static PriorNumbers toRecord(Prior prior) {
        return new PriorNumbers(list(prior.coefficients()), list(prior.covariance()), list(prior.average()));
    }

    public static Parameters fromRecord(ModelParameters record) {
        Design design = new Design(
                fromRecord(record.getOptions()),
                record.getCovariates().stream()
                        .map(ParameterRecords::fromRecord)
                        .toList());
        RatingSummary ratings = new RatingSummary(
                new RatingScale(record.getRatingMin(), record.getRatingMax()),
                record.getRatings(),
                record.getUsers(),
                record.getItems(),
                record.getRatingMean(),
                record.getRatingVariance());
        return new Parameters(
                design,
                ratings,
                array(record.getBeta()),
                fromRecord(record.getUserPrior()),
                fromRecord(record.getItemPrior()),
                record.getNoise(),
                record.getRecencyWeight());
    }

    public static ModelSpec fromRecord(ModelOptions record) {
        return new ModelSpec(
                ModelKind.parse(record.getModel()),
                record.getRank(),
                record.getPerItemNoise(),
                record.getSeed(),
                record.getCovariates(),
                record.getSlopes(),
                record.getMaxIterations(),
                record.getTolerance());
    }

    private static Column fromRecord(Covariate record) {
        return new Column(
                Source.valueOf(record.getSource().toUpperCase(Locale.ROOT)),
                record.getAttribute(),
                record.getLevel(),
                record.getReference(),
                record.getCenter(),
                record.getScale(),
                record.getMin(),
                record.getMax());
    }

    private static Prior fromRecord(PriorNumbers record) {
        return new Prior(array(record.getCoefficients()), array(record.getCovariance()), array(record.getAverage()));
    }

    public static RatingTuning toRecord(Tuning tuning) {
        UserNoise noise = tuning.noise();
        Drift drift = tuning.drift();
        ValueModel values = tuning.values();
        return new RatingTuning(
                tuning.rankChosen(),
                tuning.firstRating(),
                noise.centre(),
                noise.priorRatings(),
                noise.newcomer(),
                noise.squaresWeight(),
                noise.itemWeight(),
                drift.newest(),
                drift.halfLife(),
                drift.users(),
                drift.items(),
                drift.quick(),
                list(values.values().toArray()),
                list(values.shares()),
                list(values.weights()));
    }

    public static Tuning fromRecord(@Nullable RatingTuning record) {
        if (record == null) {
            return Tuning.NONE;
        }
        return new Tuning(
                record.getRankChosen(),
                record.getFirstRating(),
                new UserNoise(
                        record.getNoiseCentre(),
                        record.getPriorRatings(),
                        record.getNewcomerNoise(),
                        record.getSquaresWeight(),
                        record.getItemVarianceWeight()),
                new Drift(
                        record.getNewestRating(),
                        record.getDriftHalfLife(),
                        record.getUserDrift(),
                        record.getItemDrift(),
                        record.getQuickSittings()),
                new ValueModel(
                        new ValueSet(array(record.getValues())),
                        array(record.getValueShares()),
                        array(record.getValueWeights())));
    }
}
