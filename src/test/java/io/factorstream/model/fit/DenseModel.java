package io.factorstream.model.fit;

import io.factorstream.model.Attributes;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ModelKind.Part;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.Parameters;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/** A version's published numbers as the matrices of docs/reference/rating-model.md. It calls none of the engine's arithmetic. */
public final class DenseModel {
    final Parameters parameters;
    final Design design;
    final int rank;
    public final int userDim;
    public final int itemDim;
    final boolean learned;

    public DenseModel(Parameters parameters) {
        this.parameters = parameters;
        this.design = parameters.design();
        this.rank = parameters.spec().rank();
        this.userDim = design.userDim();
        this.itemDim = design.itemDim();
        this.learned = parameters.spec().kind().has(Part.LEARNED_PRIORS);
    }

    public static SimpleMatrix column(double... values) {
        return matrix(values.length, 1, values);
    }

    public static SimpleMatrix matrix(int rows, int columns, double[] values) {
        SimpleMatrix matrix = new SimpleMatrix(rows, columns);
        for (int c = 0; c < rows * columns; c++) {
            matrix.set(c, values[c]);
        }
        return matrix;
    }

    public static double[] values(SimpleMatrix matrix) {
        return IntStream.range(0, matrix.getNumElements())
                .mapToDouble(matrix::get)
                .toArray();
    }

    static double[] join(double[]... parts) {
        return List.of(parts).stream().flatMapToDouble(DoubleStream::of).toArray();
    }

    double[] encode(Source source, Attributes attributes) {
        return design.encoding(source).encode(attributes);
    }

    /** Every column of one rating: the user's, the item's, the context's. */
    public double[] columns(Attributes user, ItemFactors item, Attributes context) {
        double[] ofItem = new double[design.encoding(Source.ITEM).width()];
        for (int c = 0; c < item.layout().covariates(); c++) {
            ofItem[c] = item.row()[item.layout().covariatesAt() + c];
        }
        return join(encode(Source.USER, user), ofItem, encode(Source.CONTEXT, context));
    }

    SimpleMatrix x(double[] columns) {
        return column(IntStream.of(design.fixedColumns())
                .mapToDouble(c -> c == Design.CONSTANT ? 1 : columns[c])
                .toArray());
    }

    public double fixed(double[] columns) {
        double[] x = values(x(columns));
        return IntStream.range(0, x.length)
                .mapToDouble(c -> x[c] * parameters.beta()[c])
                .sum();
    }

    /** A vector of {@code dim} numbers that is zero for the factors and z = (1, slope columns) after them. */
    public SimpleMatrix z(double[] columns, int dim) {
        SimpleMatrix z = new SimpleMatrix(dim, 1);
        for (int c = rank; c < dim; c++) {
            z.set(c, c == rank ? 1 : columns[design.slopeColumns()[c - rank - 1]]);
        }
        return z;
    }

    /** J, for which f'l = u' J v. */
    public SimpleMatrix pairing() {
        SimpleMatrix pairing = new SimpleMatrix(userDim, itemDim);
        for (int c = 0; c < rank; c++) {
            pairing.set(c, c, 1);
        }
        return pairing;
    }

    public SimpleMatrix mean(ItemFactors item) {
        return column(IntStream.range(0, itemDim).mapToDouble(item::mean).toArray());
    }

    public SimpleMatrix covariance(ItemFactors item) {
        SimpleMatrix covariance = new SimpleMatrix(itemDim, itemDim);
        for (int r = 0; r < itemDim; r++) {
            for (int c = 0; c < itemDim; c++) {
                if (r >= rank && c >= rank) {
                    covariance.set(r, c, item.effectCovariance(r - rank, c - rank));
                } else if (r == c) {
                    covariance.set(r, c, item.loadingVariance(c));
                }
            }
        }
        return covariance;
    }

    public static SimpleMatrix pattern(ItemFactors item) {
        return column(IntStream.range(0, Design.PATTERN_WIDTH)
                .mapToDouble(item::pattern)
                .toArray());
    }

    /** Σ e / √n. */
    static SimpleMatrix pooled(List<SimpleMatrix> patterns) {
        SimpleMatrix sum = new SimpleMatrix(Design.PATTERN_WIDTH, 1);
        for (SimpleMatrix pattern : patterns) {
            sum = sum.plus(pattern.divide(Math.sqrt(patterns.size())));
        }
        return sum;
    }

    /** w or v, given the patterns of the rated items or of the raters. */
    public SimpleMatrix regressors(Source side, Attributes attributes, List<SimpleMatrix> patterns) {
        List<double[]> parts = new ArrayList<>(List.of(new double[] {1}, encode(side, attributes)));
        if (learned) {
            parts.add(values(pooled(patterns)));
            parts.add(new double[] {
                side == Source.ITEM ? Math.log(1 + patterns.size()) : patterns.size() / (1.0 + patterns.size())
            });
        }
        return column(join(parts.toArray(double[][]::new)));
    }

    public SimpleMatrix coefficients(Source side) {
        int width = 1 + design.encoding(side).width() + (learned ? Design.PATTERN_WIDTH + 1 : 0);
        return matrix(dim(side), width, parameters.prior(side).coefficients());
    }

    public SimpleMatrix priorCovariance(Source side) {
        return matrix(dim(side), dim(side), parameters.prior(side).covariance());
    }

    int dim(Source side) {
        return side == Source.USER ? userDim : itemDim;
    }

    /** a'b, also for vectors of no length. */
    public static double dot(SimpleMatrix a, SimpleMatrix b) {
        return IntStream.range(0, a.getNumElements())
                .mapToDouble(c -> a.get(c) * b.get(c))
                .sum();
    }
}
