# An invented degree, written to show what a programme file can say.
format: 1
code: cs-bsc
name: Computer Science B.Sc.
description: >-
  An invented 180-ECTS degree to try the planner on: a common core, one of four specialisations,
  a team project and a thesis. Its student history is simulated.
seasons: [winter, summer]
standard_terms: 6
max_credits: 33
total_credits: 180
max_attempts: 3
grades: lower_is_better

requirements:
  - name: Computer science core
    all: true
    courses: [CS101, CS102, CS110, CS120, CS130, CS140, CS210, CS220, CS230, CS240, CS250, CS260]
  - name: Mathematics
    all: true
    courses: [MA101, MA102, MA103, MA201]
  - name: Specialisation
    choose: 1
    parts:
      - {name: Artificial intelligence, courses: ["AI*"], min_credits: 24, max_credits: 24}
      - {name: Data engineering, courses: ["DA*"], min_credits: 24, max_credits: 24}
      - {name: Human-centred computing, courses: ["HC*"], min_credits: 24, max_credits: 24}
      - {name: Systems and security, courses: ["SY*"], min_credits: 24, max_credits: 24}
  - name: Electives
    courses: ["CS3*", "MA3*", "AI*", "DA*", "HC*", "SY*"]
    except: [CS380]
    min_credits: 18
    max_credits: 18
  - name: General studies
    courses: ["GS*"]
    min_credits: 12
    max_credits: 12
  - name: Project and thesis
    all: true
    courses: [CS290, CS380, CS400, CS401]
  - name: Ethics and society
    shared: true
    courses: [GS210, GS220, AI360, HC340]
    min_courses: 1

courses:
  # The core
  - code: CS101
    name: Introduction to Programming
    credits: 6
    usual_term: 1
    description: Variables, control flow, functions and recursion in Python. No experience is assumed.
  - code: CS102
    name: Programming Lab
    credits: 3
    together: [CS101]
    usual_term: 1
    description: Weekly supervised exercises, with the shell, version control and a debugger.
  - code: CS110
    name: Computer Architecture
    credits: 6
    offered: [winter]
    usual_term: 1
    description: From logic gates to a pipelined processor, with caches and assembly language.
  - code: CS120
    name: Algorithms and Data Structures
    credits: 9
    offered: [summer]
    requires: [CS101, {concurrent: MA101}]
    usual_term: 2
    description: Sorting, hashing, trees and graphs, and how to reason about running time.
  - code: CS130
    name: Object-Oriented Design
    credits: 6
    requires: [CS101]
    usual_term: 2
    description: Types, interfaces, design patterns and unit tests, practised in Java.
  - code: CS135
    name: Programming II
    credits: 6
    offered: []
    equivalent: [CS130]
    description: The forerunner of Object-Oriented Design. A pass still counts in its place.
  - code: CS140
    name: Systems Programming
    credits: 6
    requires: [CS101]
    usual_term: 2
    description: Pointers, memory, files and processes in C, and the tools that find their faults.
  - code: CS210
    name: Operating Systems
    credits: 6
    requires: [CS110, CS140]
    usual_term: 3
    description: Scheduling, virtual memory and file systems. You extend a small kernel.
  - code: CS220
    name: Databases
    credits: 6
    requires: [CS101]
    usual_term: 3
    description: Relational modelling, SQL, indexes and transactions.
  - code: CS230
    name: Software Engineering
    credits: 6
    offered: [winter]
    requires: [CS130]
    usual_term: 3
    description: Requirements, architecture, code review and continuous delivery in teams.
  - code: CS240
    name: Logic for Computer Science
    credits: 6
    requires: [MA101]
    usual_term: 3
    description: Propositional and first-order logic, proof systems and satisfiability.
  - code: CS250
    name: Theory of Computation
    credits: 6
    requires: [MA101]
    usual_term: 4
    description: Automata, grammars, decidability and NP-completeness.
  - code: CS260
    name: Computer Networks
    credits: 6
    requires: [CS101]
    usual_term: 4
    description: The internet layer by layer, from Ethernet and routing to TCP and HTTP.

  # Mathematics
  - code: MA101
    name: Discrete Mathematics
    credits: 6
    offered: [winter]
    usual_term: 1
    description: Sets, relations, induction, counting and graphs, with an emphasis on writing proofs.
  - code: MA102
    name: Linear Algebra
    credits: 6
    usual_term: 1
    description: Vector spaces, linear maps, eigenvalues and least squares.
  - code: MA103
    name: Calculus
    credits: 6
    usual_term: 2
    description: Limits, series, derivatives and integrals, in one variable and in several.
  - code: MA201
    name: Probability and Statistics
    credits: 6
    requires: [{any: [MA101, MA103]}]
    usual_term: 3
    description: Random variables, limit theorems, estimation and hypothesis tests.
  - code: MA310
    name: Numerical Methods
    credits: 6
    offered: [winter]
    requires: [MA102, MA103]
    description: Floating-point arithmetic, interpolation and solvers for large linear systems.
  - code: MA320
    name: Linear and Integer Optimisation
    credits: 6
    offered: [summer]
    requires: [MA102, CS120]
    description: The simplex method, duality and branch and bound, applied to timetables and routes.

  # Artificial intelligence
  - code: AI300
    name: Foundations of Artificial Intelligence
    credits: 6
    requires: [CS120]
    usual_term: 4
    description: Search, constraints, games and decisions under uncertainty.
  - code: AI310
    name: Machine Learning
    credits: 6
    requires: [CS120, MA102, MA201]
    usual_term: 4
    description: Regression, classification and clustering, and how to judge a model fairly.
  - code: AI320
    name: Deep Learning
    credits: 6
    offered: [winter]
    requires: [AI310]
    usual_term: 5
    description: Backpropagation, convolutional networks and transformers, trained from scratch.
  - code: AI330
    name: Automated Planning
    credits: 6
    offered: [winter]
    requires: [AI300]
    usual_term: 5
    description: Heuristic search, partial-order plans and planning with numbers.
  - code: AI340
    name: Natural Language Processing
    credits: 6
    offered: [summer]
    requires: [{any: [AI310, DA320]}]
    usual_term: 6
    description: Parsing, embeddings, language models and translation.
  - code: AI350
    name: Computer Vision
    credits: 6
    offered: [summer]
    requires: [AI310, MA103]
    usual_term: 6
    description: Cameras, features, recognition and reconstruction in three dimensions.
  - code: AI360
    name: Responsible AI
    credits: 6
    offered: [winter]
    requires: [{courses: 1, from: ["AI*", "DA*"]}]
    usual_term: 5
    description: Fairness, transparency and accountability, through audits of deployed systems.

  # Data engineering
  - code: DA300
    name: Data Analysis in Practice
    credits: 6
    requires: [CS220, {concurrent: MA201}]
    usual_term: 4
    description: Cleaning, joining and exploring untidy data, and reporting what it shows.
  - code: DA310
    name: Database Internals
    credits: 6
    offered: [winter]
    requires: [CS120, CS220]
    usual_term: 5
    description: Storage engines, query optimisers and recovery. You build a small database.
  - code: DA320
    name: Data Mining
    credits: 6
    offered: [winter]
    requires: [DA300]
    usual_term: 5
    description: Frequent patterns, clusters, outliers and recommendations.
  - code: DA330
    name: Information Retrieval
    credits: 6
    offered: [summer]
    requires: [CS120, MA201]
    usual_term: 4
    description: Inverted indexes, ranking and the evaluation of search engines.
  - code: DA340
    name: Large-Scale Data Processing
    credits: 6
    offered: [summer]
    requires: [{at_least: 2, of: [DA300, DA310, SY310]}]
    usual_term: 6
    description: Batch and stream processing on clusters, with partitioning and fault tolerance.
  - code: DA350
    name: Process Mining
    credits: 6
    offered: [summer]
    requires: [DA300]
    usual_term: 6
    description: Discovering how work really flows from event logs, and checking it against a model.

  # Human-centred computing
  - code: HC300
    name: Human-Computer Interaction
    credits: 6
    requires: [CS130, {credits: 60}]
    usual_term: 4
    description: Perception, prototyping and usability tests.
  - code: HC310
    name: Computer Graphics
    credits: 6
    offered: [winter]
    requires: [CS120, MA102]
    usual_term: 5
    description: Transformations, shading and ray tracing, on the processor and the graphics card.
  - code: HC320
    name: Information Visualisation
    credits: 6
    offered: [winter]
    requires: [{any: [HC300, DA300]}]
    usual_term: 5
    description: Choosing and building charts that people read correctly.
  - code: HC330
    name: Virtual and Augmented Reality
    credits: 6
    offered: [summer]
    requires: [HC300, HC310]
    usual_term: 6
    description: Tracking, displays and interaction in space, with a project on a headset.
  - code: HC340
    name: Accessible Computing
    credits: 6
    offered: [summer]
    requires: [{concurrent: HC300}]
    usual_term: 4
    description: Assistive technology, inclusive design and the standards that govern them.
  - code: HC350
    name: User Research Methods
    credits: 6
    offered: [summer]
    requires: [HC300, MA201]
    usual_term: 6
    description: Interviews, field studies and controlled experiments.

  # Systems and security
  - code: SY300
    name: Computer Security
    credits: 6
    requires: [CS140, {concurrent: CS260}]
    usual_term: 4
    description: Threat models, access control, and common flaws of software and networks.
  - code: SY310
    name: Distributed Systems
    credits: 6
    offered: [winter]
    requires: [CS210, CS260]
    usual_term: 5
    description: Clocks, replication and consensus among machines that fail.
  - code: SY320
    name: Cryptography
    credits: 6
    offered: [winter]
    requires: [MA101, MA201]
    usual_term: 5
    description: Ciphers, signatures and key exchange, and what their proofs promise.
  - code: SY330
    name: Parallel Programming
    credits: 6
    offered: [summer]
    requires: [CS120, CS210]
    usual_term: 4
    description: Threads, memory models, vector units and graphics processors.
  - code: SY340
    name: Embedded Systems
    credits: 6
    offered: [summer]
    requires: [CS210]
    usual_term: 6
    description: Microcontrollers, sensors and real-time scheduling, on real boards.
  - code: SY350
    name: Cloud Infrastructure
    credits: 6
    offered: [summer]
    requires: [SY310]
    usual_term: 6
    description: Containers, orchestration and monitoring for services that must stay up.

  # Further electives
  - code: CS310
    name: Functional Programming
    credits: 6
    offered: [summer]
    requires: [CS120]
    usual_term: 4
    description: Higher-order functions, algebraic types and lazy evaluation in Haskell.
  - code: CS320
    name: Compiler Construction
    credits: 6
    offered: [winter]
    requires: [CS140, CS250]
    usual_term: 5
    description: Parsing, type checking and code generation for a small language.
  - code: CS330
    name: Web Engineering
    credits: 6
    offered: [winter]
    requires: [CS130, CS220]
    excludes: [CS335]
    usual_term: 5
    description: Building, testing and running a web application from browser to database.
  - code: CS335
    name: Mobile Application Development
    credits: 6
    offered: [summer]
    requires: [CS130, CS220]
    usual_term: 6
    description: Apps that work offline and spare the battery. Shares its project with Web Engineering.
  - code: CS340
    name: Advanced Algorithms
    credits: 6
    offered: [winter]
    requires: [{course: CS120, min_grade: "2.7"}, MA201]
    usual_term: 5
    description: Flows, approximation and randomised algorithms.
  - code: CS350
    name: Software Verification
    credits: 6
    offered: [summer]
    requires: [CS230, CS240]
    usual_term: 6
    description: Proving programs correct with contracts, model checkers and proof assistants.
  - code: CS360
    name: Quantum Computing
    credits: 6
    offered: [summer]
    requires: [MA102, CS250]
    usual_term: 6
    description: Qubits, circuits, and the algorithms of Grover and Shor.
  - code: CS370
    name: Open-Source Practicum
    credits: 3
    repeat: 2
    requires: [CS230, {credits: 90}]
    usual_term: 5
    description: A term of mentored contributions to a public project. It may be taken twice.

  # Project and thesis
  - code: CS290
    name: Team Software Project
    credits: 12
    duration: 2
    requires: [CS120, CS230]
    usual_term: 4
    description: Six students build a product for a client over two terms.
  - code: CS380
    name: Research Seminar
    credits: 3
    requires: [{credits: 60, from: ["CS1*", "CS2*"]}]
    usual_term: 5
    description: Read recent papers, write a survey and present it.
  - code: CS400
    name: Bachelor's Thesis
    credits: 12
    requires: [CS380, {credits: 120}]
    usual_term: 6
    description: Four months of supervised work on a question of your own.
  - code: CS401
    name: Thesis Colloquium
    credits: 3
    together: [CS400]
    usual_term: 6
    description: Present and defend your thesis.

  # General studies
  - code: GS100
    name: Study Skills
    credits: 3
    offered: [winter]
    usual_term: 1
    description: Planning a term, working in groups and preparing for exams.
  - code: GS110
    name: Technical English
    credits: 3
    usual_term: 2
    description: Reading specifications, writing documentation and giving short talks.
  - code: GS120
    name: History of Computing
    credits: 3
    offered: [summer]
    usual_term: 2
    description: Machines, people and ideas from the loom to the web.
  - code: GS200
    name: Scientific Writing
    credits: 3
    requires: [{credits: 30}]
    usual_term: 5
    description: Structure, argument and citation, practised on your own drafts.
  - code: GS210
    name: Ethics in Computing
    credits: 3
    offered: [winter]
    usual_term: 5
    description: Case studies in professional responsibility, surveillance and automation.
  - code: GS220
    name: IT Law and Data Protection
    credits: 3
    offered: [summer]
    usual_term: 6
    description: Contracts, licences, liability and privacy law for people who build software.
  - code: GS230
    name: Entrepreneurship
    credits: 3
    offered: [summer]
    usual_term: 6
    description: From an idea to a business model and a pitch.
  - code: GS240
    name: Peer Tutoring
    credits: 3
    requires: [{courses: 6, from: ["CS*", "MA*"]}]
    usual_term: 4
    description: Lead a first-year exercise group, with training in how to teach.
