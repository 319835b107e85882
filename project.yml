title: "spacy-hybrid-dep"
description: >
  Trains, scores and packages an Arabic pipeline on UD Arabic-PADT. Any variable can be set on the
  command line, as in `spacy project run all . --vars.source ../padt`.

vars:
  # Release r2.15, pinned by its commit. May be a local folder that holds the three files.
  source: "https://raw.githubusercontent.com/UniversalDependencies/UD_Arabic-PADT/e8945212080cf22ac9639e9a1061e257f4d9c4f5"
  treebank: "ar_padt"
  # Which file is dev. For a treebank that has none, "train" holds out a tenth of that.
  dev: "dev"
  lang: "ar"
  # The name of a file in configs/.
  config: "default"
  # Passed on to `spacy train`. On the command line, start with a space so that it is not taken
  # for an option: --vars.overrides " --training.max_steps 100"
  overrides: ""
  name: "hybrid_padt"
  version: "0.1.0"
  # For `full` and `benchmark`: plain Arabic, a paragraph a line. It may be compressed.
  text: "assets/arwiki.txt.xz"
  self_training_words: 1000000
  self_training_overrides: ""
  # For `benchmark`: the peers' models.
  udpipe: "assets/ar_padt.udpipe"
  spacy_parser: "assets/spacy-parser"
  # For `experiments`: folders of other UD treebanks, with spaces between them.
  languages: ""
  # Passed on to the script of `benchmark` or `experiments`, after a space as in `overrides`.
  options: ""

directories: ["assets", "corpus", "training", "metrics", "packages"]

assets:
  - dest: "assets/${vars.treebank}-ud-train.conllu"
    url: "${vars.source}/${vars.treebank}-ud-train.conllu"
    description: "Training trees"
  - dest: "assets/${vars.treebank}-ud-${vars.dev}.conllu"
    url: "${vars.source}/${vars.treebank}-ud-${vars.dev}.conllu"
    description: "For choosing a checkpoint and fitting weights"
  - dest: "assets/${vars.treebank}-ud-test.conllu"
    url: "${vars.source}/${vars.treebank}-ud-test.conllu"
    description: "For reporting only"

workflows:
  all: [assets, convert, train, evaluate, package]
  # How the bundled model is made.
  full: [assets, convert, vectors, train-first, self-train, evaluate, package]
  benchmark: [assets, compare]
  experiments: [assets, run-experiments]

commands:
  - name: assets
    help: "Download the treebank, or copy it from a local folder"
    script:
      - "python -m spacy project assets . --vars.source '${vars.source}' --vars.treebank ${vars.treebank} --vars.dev ${vars.dev}"

  - name: convert
    help: "Check the training and dev trees, and convert them to spaCy's format"
    script:
      - "python scripts/prepare_corpus.py assets/${vars.treebank}-ud-train.conllu assets/${vars.treebank}-ud-${vars.dev}.conllu corpus ${vars.lang}"
    deps:
      - "assets/${vars.treebank}-ud-train.conllu"
      - "assets/${vars.treebank}-ud-${vars.dev}.conllu"
    outputs: ["corpus/train.spacy", "corpus/dev.spacy"]

  - name: train
    help: "Train the pipeline"
    script:
      - "python -m spacy train configs/${vars.config}.cfg --output training/${vars.config} --paths.train corpus/train.spacy --paths.dev corpus/dev.spacy --nlp.lang ${vars.lang} ${vars.overrides}"
    deps: ["configs/${vars.config}.cfg", "corpus/train.spacy", "corpus/dev.spacy"]
    outputs: ["training/${vars.config}/model-best"]

  - name: vectors
    help: "Train word and subword vectors on plain text"
    script:
      - "python scripts/split_text.py '${vars.text}' corpus/words.txt corpus/common_words.xz"
      - "python scripts/train_vectors.py corpus/words.txt corpus/vectors"
    deps: ["${vars.text}"]
    outputs: ["corpus/vectors", "corpus/common_words.xz"]

  - name: train-first
    help: "Train the pipeline with the vectors, and parse some of the plain text with it"
    script:
      - "python -m spacy train configs/${vars.config}.cfg --output training/first --paths.train corpus/train.spacy --paths.dev corpus/dev.spacy --paths.word_vectors corpus/vectors ${vars.overrides}"
      - "python scripts/parse_text.py training/first/model-best '${vars.text}' corpus/parsed.spacy ${vars.self_training_words}"
    deps: ["configs/${vars.config}.cfg", "corpus/train.spacy", "corpus/dev.spacy", "corpus/vectors"]
    outputs: ["training/first/model-best", "corpus/parsed.spacy"]

  - name: self-train
    help: "Train it further, on the treebank and its own parses"
    script:
      - "python -m spacy train configs/self_training.cfg --output training/${vars.config} --paths.train corpus/train.spacy --paths.dev corpus/dev.spacy --paths.start training/first/model-best --paths.parsed corpus/parsed.spacy ${vars.self_training_overrides}"
    deps: ["configs/self_training.cfg", "training/first/model-best", "corpus/parsed.spacy"]
    outputs: ["training/${vars.config}/model-best"]

  - name: evaluate
    help: "Score the test file with the official UD scorer"
    script:
      - "python -m spacy_hybrid_dep evaluate assets/${vars.treebank}-ud-test.conllu --model training/${vars.config}/model-best --output metrics/${vars.config}.json"
    deps: ["training/${vars.config}/model-best", "assets/${vars.treebank}-ud-test.conllu"]
    outputs: ["metrics/${vars.config}.json"]

  - name: package
    help: "Build a wheel of the trained pipeline"
    script:
      - "python -m spacy package training/${vars.config}/model-best packages --name ${vars.name} --version ${vars.version} --build wheel --force"
    deps: ["training/${vars.config}/model-best"]
    outputs_no_cache: ["packages/${vars.lang}_${vars.name}-${vars.version}"]

  - name: bundle
    help: "Make the trained pipeline the one inside spacy_hybrid_dep"
    script:
      - "python scripts/bundle.py training/${vars.config}/model-best spacy_hybrid_dep/model"
    deps: ["training/${vars.config}/model-best"]

  - name: compare
    help: "Measure the bundled model beside UDPipe 1 and spaCy's parser"
    script:
      - "python benchmarks/peers.py assets/${vars.treebank}-ud-test.conllu '${vars.text}' --udpipe '${vars.udpipe}' --spacy '${vars.spacy_parser}' --output metrics ${vars.options}"
    no_skip: true

  - name: run-experiments
    help: "Rerun the papers' experiments. It goes on from where it was stopped"
    script:
      - "python benchmarks/experiments/run.py assets/${vars.treebank} --languages ${vars.languages} --output metrics/experiments ${vars.options}"
    no_skip: true
