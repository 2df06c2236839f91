using Microsoft.ML;
using Microsoft.ML.Data;

namespace HybridCluster.ML;

/// <summary>A data view with the label and the score added. Like all views, it does nothing until it is read.</summary>
internal sealed class ScoredView(IDataView input, ScoreMapper mapper) : IDataView
{
    public bool CanShuffle => input.CanShuffle;

    public DataViewSchema Schema => mapper.OutputSchema;

    public long? GetRowCount() => input.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column>? columnsNeeded, Random? rand = null)
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        return Scored(input.GetRowCursor(mapper.GetDependencies(needed), rand), needed);
    }

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column>? columnsNeeded,
        int n,
        Random? rand = null
    )
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        var cursors = input.GetRowCursorSet(mapper.GetDependencies(needed), n, rand);
        return [.. cursors.Select(cursor => Scored(cursor, needed))];
    }

    private Cursor Scored(DataViewRowCursor cursor, DataViewSchema.Column[] needed) =>
        new(cursor, mapper.GetRow(cursor, needed));

    private sealed class Cursor(DataViewRowCursor input, DataViewRow row) : DataViewRowCursor
    {
        public override long Position => row.Position;

        public override long Batch => row.Batch;

        public override DataViewSchema Schema => row.Schema;

        public override bool MoveNext() => input.MoveNext();

        public override ValueGetter<DataViewRowId> GetIdGetter() => row.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => row.IsColumnActive(column);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            row.GetGetter<TValue>(column);

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                row.Dispose();
            base.Dispose(disposing);
        }
    }
}
