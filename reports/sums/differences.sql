-- For the paired differences. Rows are a side, a patient, a figure, a condition, a numerator and a denominator.

-- The run's own settings are the variant ''.
CREATE OR REPLACE TEMP VIEW _sums_of_variants AS
SELECT variant AS side, patient, concat_ws('/', study_of(noise), method, source, variable) AS figure,
    noise || level AS condition, sum(rmse ^ 2 * epochs), sum(epochs)
FROM (FROM sweep_errors UNION ALL SELECT '', * FROM errors)
JOIN records ON record = regexp_replace(segment_id, '@[0-9]+$', '')
WHERE reference = 'raw' GROUP BY ALL;

-- A method that does not fuse gives two heart rates. The one of the corrupted signal is compared.
CREATE OR REPLACE TEMP VIEW _sums_of_methods AS
SELECT method AS side, patient, study_of(noise) || '/' || variable AS figure, noise || level AS condition,
    sum(rmse ^ 2 * epochs), sum(epochs)
FROM (FROM errors UNION ALL FROM yardstick_errors WHERE method <> 'ORACLE') JOIN segments USING (segment_id)
WHERE reference = 'raw' AND source IN ('all', if(is_artifact(noise), 'abp', 'ecg')) GROUP BY ALL;
