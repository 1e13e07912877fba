# The papers' own datasets. Put each where its path points; absent ones are named and skipped.
# docs/papers.md says where they come from. Run it with: hypnoflow run config/papers.yaml
results: ../results/papers
datasets:
  arena2021:
    optional: true
    recordings: ../data/arena2021/recordings.tsv
    preset: arena2021
  sirmpilatze2022-macaque:
    optional: true
    bids: ../data/sirmpilatze2022/Macaque
    preset: sirmpilatze2022-macaque
  sirmpilatze2022-marmoset:
    optional: true
    bids: ../data/sirmpilatze2022/Marmoset
    preset: sirmpilatze2022-marmoset
  sirmpilatze2022-rat1:
    optional: true
    bids: ../data/sirmpilatze2022/Rat1
    preset: sirmpilatze2022-rat1
  sirmpilatze2022-rat2:
    optional: true
    bids: ../data/sirmpilatze2022/Rat2
    preset: sirmpilatze2022-rat2
  sirmpilatze2022-human:
    optional: true
    recordings: ../data/sirmpilatze2022/human/recordings.tsv
    preset: sirmpilatze2022-human
  gu2020-hcp:
    optional: true
    folder: ../data/gu2020/hcp
    preset: gu2020-hcp
  gu2020-ecog:
    optional: true
    folder: ../data/gu2020/neurotycho
    preset: gu2020-ecog
  cohen2016:
    optional: true
    recordings: ../data/cohen2016/recordings.tsv
    preset: cohen2016
  hudson2014:
    optional: true
    recordings: ../data/hudson2014/recordings.tsv
    preset: hudson2014
